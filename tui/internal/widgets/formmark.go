package widgets

// Mark is Flag for a form that is checked at each keystroke: the focus stays where it is.
func (f *Form) Mark(err error) {
	focus := f.Focus()
	at, fresh := f.list.At, focus.fresh
	f.Flag(err)
	f.list.At, focus.fresh = at, fresh
}

// Rest ends the editing of the field in focus, which then shows from its start.
func (f *Form) Rest() { f.Focus().fresh = true }
