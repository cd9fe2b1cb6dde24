package widgets

import (
	tea "github.com/charmbracelet/bubbletea"

	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
)

// Window draws a dialog's frame over the middle of an area, with its keys in
// its foot, and returns an inside of so many rows if there is room.
func Window(a screen.Area, title string, rows int, keys ...string) screen.Area {
	box := Titled(title)
	box.Edge, box.Footer = theme.Accent, Hints(keys...)
	return box.Draw(a.Middle(min(a.W-4, max(72, a.W*2/3)), min(a.H, rows+4))).Inset(1, 1)
}

// Dialog draws a box with a question over the middle of an area.
func Dialog(a screen.Area, title, text string, answers []Hint) {
	width := min(a.W-4, 64)
	lines := Wrap(text, width-4)
	box := Titled(title)
	box.Edge = theme.Accent
	inside := box.Draw(a.Middle(width, len(lines)+len(answers)+5)).Inset(1, 1)
	y := Paragraph(inside, 0, text, theme.Plain) + 1
	for i, answer := range answers {
		inside.Text(0, y+i, answer.Key, theme.Key)
		inside.Text(7, y+i, answer.Does, theme.Plain)
	}
}

// Question asks before something that cannot be taken back.
type Question struct {
	title, text, yes string
	act              func()
}

// Ask returns a question, which acts on y.
func Ask(title, text, yes string, act func()) *Question { return &Question{title, text, yes, act} }

// Key returns nil once the question is answered, and else the question. Enter
// is no answer, as one too many of it is easily pressed.
func (q *Question) Key(key tea.KeyMsg) *Question {
	switch key.String() {
	case "y":
		q.act()
	case "n", "esc":
	default:
		return q
	}
	return nil
}

// Draw draws the question, if there is one.
func (q *Question) Draw(a screen.Area) {
	if q != nil {
		Dialog(a, q.title, q.text, Hints("y", q.yes, "Esc", "go back"))
	}
}
