package theme

import "github.com/charmbracelet/lipgloss"

// swatches are the colours in which ISO 10625 codes nozzle sizes. They show a
// thing's own colour, so they are the same in every theme.
var swatches = [...]struct {
	name   string
	ground lipgloss.CompleteColor
	dark   bool
}{
	{"blue lilac", colour(97, 5), true},
	{"light pink", colour(218, 13), false},
	{"orange", colour(208, 3), false},
	{"green", colour(28, 2), true},
	{"yellow", colour(226, 11), false},
	{"lilac", colour(134, 5), true},
	{"blue", colour(26, 4), true},
	{"brown red", colour(88, 1), true},
	{"red", colour(160, 1), true},
	{"brown", colour(94, 3), true},
	{"grey", colour(244, 8), true},
	{"white", colour(231, 15), false},
	{"light blue", colour(117, 14), false},
	{"light green", colour(120, 10), false},
	{"black", colour(16, 0), true},
}

// Swatch is a label on a ground of the colour of this name, or Field if there
// is none. The label must name the colour too.
func Swatch(name string) Style {
	for i, s := range swatches {
		if s.name == name {
			return swatch + Style(i)
		}
	}
	return Field
}

func addSwatches(sheet *[styles]lipgloss.Style) {
	for i, s := range swatches {
		ink := colour(16, 0)
		if s.dark {
			ink = colour(231, 15)
		}
		sheet[int(swatch)+i] = lipgloss.NewStyle().Background(s.ground).Foreground(ink)
	}
}
