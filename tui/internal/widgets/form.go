package widgets

import (
	"errors"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
)

// Field is one line of a Form: typed text, or one of some choices.
type Field struct {
	Label   string
	Help    string
	Choices []string    // nil for text
	Shown   func() bool // nil for always

	input *Input
	fresh bool // just entered: typing replaces what it holds
	fault string
}

// TextField returns a field to type in.
func TextField(label, text, help string) *Field {
	return &Field{Label: label, Help: help, input: NewInput(text), fresh: true}
}

// ChoiceField returns a field whose value ← and → change. It starts on the first choice.
func ChoiceField(label, help string, choices ...string) *Field {
	f := &Field{Label: label, Help: help, Choices: choices, input: NewInput("")}
	if len(choices) > 0 {
		f.Set(choices[0])
	}
	return f
}

// When makes the field show only while a condition holds.
func (f *Field) When(shown func() bool) *Field {
	f.Shown = shown
	return f
}

// Text is what the field holds.
func (f *Field) Text() string { return f.input.Text() }

// Set replaces what the field holds.
func (f *Field) Set(text string) { f.input.Set(text) }

// Choice is the number of the choice made.
func (f *Field) Choice() int { return max(slices.Index(f.Choices, f.Text()), 0) }

// FieldError is a fault in what a field holds, by the field's label.
type FieldError interface {
	error
	Field() string
}

// Form is a column of fields. ↑ and ↓ move through them, and Enter submits.
type Form struct {
	Fields []*Field
	list   List
	fault  string // that belongs to no field
}

func (f *Form) shown() []*Field {
	return slices.DeleteFunc(slices.Clone(f.Fields), func(field *Field) bool { return field.Shown != nil && !field.Shown() })
}

// Focus is the field that has the keys.
func (f *Form) Focus() *Field {
	shown := f.shown()
	return shown[min(f.list.At, len(shown)-1)]
}

// Typing reports whether the focus is on a text field.
func (f *Form) Typing() bool { return f.Focus().Choices == nil }

// Flag shows an error at its field, and moves there; nil clears all. It reports
// whether there was none. Nothing typed is lost.
func (f *Form) Flag(err error) bool {
	f.fault = ""
	for _, field := range f.Fields {
		field.fault = ""
	}
	if err == nil {
		return true
	}
	f.fault = err.Error()
	if wrong, ok := errors.AsType[FieldError](err); ok {
		for i, field := range f.shown() {
			if field.Label == wrong.Field() {
				field.fault, field.fresh, f.list.At, f.fault = wrong.Error(), false, i, ""
			}
		}
	}
	return false
}

// Key moves or edits, and reports whether it used the key. Enter and Esc are left to the caller.
func (f *Form) Key(key tea.KeyMsg) bool {
	field := f.Focus()
	switch key.Type {
	case tea.KeyEnter, tea.KeyEsc:
		return false
	case tea.KeyUp, tea.KeyDown, tea.KeyPgUp, tea.KeyPgDown:
		f.list.Key(key.String(), len(f.shown()))
		f.Focus().fresh = true
		return true
	}
	if field.Choices == nil {
		if field.fresh && key.Type == tea.KeyRunes {
			field.Set("")
		}
		field.input.Key(key)
		field.fresh, field.fault = false, ""
		return true
	}
	step, moves := map[tea.KeyType]int{tea.KeyLeft: len(field.Choices) - 1, tea.KeyRight: 1}[key.Type]
	if moves && len(field.Choices) > 0 {
		field.Set(field.Choices[(field.Choice()+step)%len(field.Choices)])
		field.fault = ""
	}
	return moves
}

// Draw draws the fields, and under them the help or the fault of the one in focus.
func (f *Form) Draw(a screen.Area) {
	shown, focus, width := f.shown(), f.Focus(), 0
	for _, field := range shown {
		width = max(width, screen.Width(field.Label))
	}
	note, style := focus.Help, theme.Muted
	if fault := focus.fault + f.fault; fault != "" {
		note, style = "✗ "+fault, theme.Warn
	}
	rows, rest := a.Above(min(len(shown), a.H-1-min(max(len(Wrap(note, a.W)), 2), a.H/2)))
	f.list.Draw(rows, len(shown), func(row screen.Area, i int, chosen bool) {
		field, label := shown[i], theme.Muted
		if chosen {
			label = theme.Key
		}
		if field.fault != "" {
			label = theme.Warn
			row.Set(width+1, 0, '✗', theme.Warn)
		}
		row.Text(0, 0, field.Label, label)
		switch value := row.Sub(width+3, 0, 46, 1); {
		case !chosen:
			value.Text(0, 0, field.Text(), theme.Bright)
		case field.Choices != nil:
			value.Text(0, 0, "◀ "+field.Text()+" ▶", theme.Selected)
		case field.fresh && field.Text() != "":
			value.Fill(' ', theme.Field)
			value.Text(0, 0, field.Text(), theme.Selected)
		default:
			field.input.Draw(value)
		}
	})
	Paragraph(rest, 1, note, style)
}
