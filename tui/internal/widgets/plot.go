package widgets

import (
	"github.com/NimbleMarkets/ntcharts/canvas/runes"

	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
)

// Dots is a braille drawing, 2×4 dots to a cell, with y rising upward. Values
// are scaled before they get here: ntcharts' own scaling runs away on a NaN or a spike.
type Dots struct {
	W, H int
	area screen.Area
	grid *runes.PatternDotsGrid
}

// NewDots returns an empty drawing the size of an area.
func NewDots(a screen.Area) Dots {
	return Dots{2 * a.W, 4 * a.H, a, runes.NewPatternDotsGrid(2*a.W, 4*a.H)}
}

// Column inks the dots at x from one height to another.
func (d Dots) Column(x, from, to int) {
	for y := max(min(from, to), 0); y <= min(max(from, to), d.H-1) && x >= 0 && x < d.W; y++ {
		d.grid.Set(x, d.H-1-y)
	}
}

// Join inks a straight line between two dots.
func (d Dots) Join(x0, y0, x1, y1 int) {
	if x1 < x0 {
		x0, y0, x1, y1 = x1, y1, x0, y0
	}
	// Each column takes the stretch of the line within half a dot of it.
	at := func(halves int) int {
		return y0 + (2*(y1-y0)*min(max(halves, 0), 2*(x1-x0))+sign(y1-y0)*2*(x1-x0))/(4*max(x1-x0, 1))
	}
	if x0 == x1 {
		d.Column(x0, y0, y1)
		return
	}
	for x := x0; x <= x1; x++ {
		d.Column(x, at(2*(x-x0)-1), at(2*(x-x0)+1))
	}
}

func sign(n int) int { return min(max(n, -1), 1) }

// Draw puts the inked cells on the area, each in the style given for its place.
func (d Dots) Draw(style func(x, y int) theme.Style) {
	for y, row := range d.grid.BraillePatterns() {
		for x, pattern := range row {
			if pattern != runes.BrailleBlockOffset && pattern != 0 {
				d.area.Set(x, y, pattern, style(x, y))
			}
		}
	}
}

// AxisWidth is the least room left of a plot, for the labels and the axis.
const AxisWidth = 7

// Axes draws a labelled vertical axis, and a bare horizontal one on the area's
// last row. It returns the area between them, and that row.
func Axes(a screen.Area, scale Scale) (plot, base screen.Area) {
	ticks, gutter := scale.Ticks(), AxisWidth
	for _, tick := range ticks {
		gutter = max(gutter, len(scale.Label(tick))+1)
	}
	plot, base = a.Sub(gutter, 0, a.W, a.H-1), a.Sub(gutter, a.H-1, a.W, 1)
	a.Sub(gutter-1, 0, 1, plot.H).Fill('│', theme.Frame)
	a.Set(gutter-1, plot.H, '╰', theme.Frame)
	base.Fill('─', theme.Frame)
	for _, tick := range ticks {
		y := RowOf(plot, scale, tick)
		if a.At(gutter-1, y).Rune != '┤' {
			a.Sub(0, 0, gutter-1, plot.H).Right(y, screen.Say(theme.Muted, scale.Label(tick)))
			a.Set(gutter-1, y, '┤', theme.Frame)
		}
	}
	return plot, base
}

// RowOf is the row of a plot on which a value lies.
func RowOf(plot screen.Area, scale Scale, value float64) int {
	return plot.H - 1 - scale.Place(value, 4*plot.H)/4
}

// BaseLabel writes a label into a horizontal axis, centred on x if there is room.
func BaseLabel(base screen.Area, x int, text string, style theme.Style) {
	if text == "" {
		return
	}
	text = " " + text + " "
	width := screen.Width(text)
	x = min(max(x-width/2, 0), base.W-width)
	for i := x; i < x+width; i++ {
		if base.At(i, 0).Rune != '─' {
			return
		}
	}
	base.Text(x, 0, text, style)
}
