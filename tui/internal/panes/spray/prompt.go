package spray

import (
	tea "github.com/charmbracelet/bubbletea"

	"fieldgauge/calc/units"
	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
	"fieldgauge/tui/internal/widgets"
)

// prompt asks for one quantity, over the view.
type prompt struct {
	form widgets.Form
	kind units.Kind
	take func(si float64) error
}

// ask opens a prompt for a quantity above zero.
func (p *Pane) ask(label, help string, kind units.Kind, take func(si float64) error) {
	p.prompt = &prompt{widgets.Form{Fields: []*widgets.Field{widgets.TextField(label, "", help+p.spaceWarning())}}, kind, take}
}

func (p *Pane) spaceWarning() string {
	if p.hasMotor() {
		return " Type no space: it stops the motor."
	}
	return ""
}

// key reports whether the prompt is finished with.
func (q *prompt) key(key tea.KeyMsg) bool {
	if q.form.Key(key) {
		return false
	}
	if key.Type != tea.KeyEnter {
		return true
	}
	var r units.Reader
	field := q.form.Focus()
	if amount := r.Positive(field.Label, field.Text(), q.kind); r.Err == nil {
		r.Fail(field.Label, q.take(amount.SI()))
	}
	return q.form.Flag(r.Err)
}

func (q *prompt) draw(a screen.Area) {
	box := widgets.Box{Footer: widgets.Hints("Enter", "take", "Esc", "back"), Edge: theme.Accent}
	q.form.Draw(box.Draw(a.Middle(64, 8)).Inset(1, 0).Sub(0, 1, 60, 6))
}
