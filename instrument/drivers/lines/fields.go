package lines

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"fieldgauge/calc/units"
	"fieldgauge/instrument"
)

// adopt makes a line's shape the stream's.
func (d *Driver) adopt(shape *reading) {
	if shape.form != d.form || (shape.form == bare && len(shape.parts) != d.width) {
		d.layout, d.taken = nil, 0
	}
	d.form, d.width = shape.form, len(shape.parts)
}

var errFull = errors.New("it would make more than 64 channels")

// declare returns the number of the field of this name, adding it if it is new.
func (d *Driver) declare(field instrument.Field) (int, error) {
	for i := d.find(field.Name); i >= 0; i = d.find(field.Name) {
		was := d.fields[i].Unit
		if was.None() || field.Unit.None() || was == field.Unit {
			return i, nil
		}
		d.sink.Notice(fmt.Sprintf("%s is now sent in %s, not %s, so it goes on as %s'", field.Name, field.Unit, was, field.Name))
		field.Name, field.Column = field.Name+"'", 0
	}
	if len(d.fields) == instrument.MaxFields {
		return 0, errFull
	}
	if field.Clock || d.options.TimeField != "" && (strings.EqualFold(d.options.TimeField, field.Name) ||
		d.options.TimeField == "ch"+strconv.Itoa(field.Column)) {
		field.Clock, d.clockField = true, len(d.fields)
		if d.options.Tick == 0 && field.Unit.Kind == units.Time {
			d.clock.Tick = tickOf(field.Unit)
		}
	}
	d.fields = append(d.fields, field)
	d.batch.Widen(len(d.fields))
	d.sink.Declare(field)
	return len(d.fields) - 1, nil
}

func (d *Driver) find(name string) int {
	return slices.IndexFunc(d.fields, func(f instrument.Field) bool { return f.Name == name })
}

// layOut decides which field each bare number goes to: by the rig's names, by
// a header just above, or by position.
func (d *Driver) layOut(r *reading) error {
	named := headerFields(d.lastText, r)
	if d.layout == nil {
		named = openingHeader(append(d.opening, d.lastText), r)
	}
	if named != nil && d.layout != nil && !slices.ContainsFunc(named, func(f instrument.Field) bool { return d.find(f.Name) >= 0 }) {
		named = nil // a remark in mid-stream renames nothing
	}
	if d.opening = nil; named != nil && d.lastText != "" {
		d.sink.Heard([]byte(d.lastText))
		d.lastText = ""
	}
	if len(d.options.Fields) == len(r.parts) {
		named = nil
		for i, name := range d.options.Fields {
			named = append(named, fieldNamed(name))
			named[i].Column = i + 1
		}
	}
	if named == nil && d.layout != nil {
		return nil
	}
	for len(named) < len(r.parts) {
		field := instrument.Field{Name: "ch" + strconv.Itoa(len(named)+1), Column: len(named) + 1}
		// After an established stream, which of its channels these are cannot be known.
		if d.established {
			field.Name, field.Column = fmt.Sprintf("%s of %d", field.Name, len(r.parts)), 0
		}
		named = append(named, field)
	}
	layout := make([]int, len(named))
	for i, field := range named {
		if field.Unit.None() {
			field.Unit = unitOf(r.parts[i])
		}
		var err error
		if layout[i], err = d.declare(field); err != nil {
			return err
		}
	}
	d.layout = layout
	return nil
}

func unitOf(p part) units.Unit { return units.Label(instrument.Printable(string(p.unit))) }

func (d *Driver) knows(label []byte) bool {
	_, known := d.labels[string(label)]
	return known
}

// admit checks a line's new labels. One that looks like a damaged label or a
// debug message must come three times before it is a channel.
func (d *Driver) admit(r *reading) error {
	for _, p := range r.parts {
		if d.knows(p.label) || d.form != labelled || d.taken == 0 {
			continue
		}
		suspect := r.prose && d.taken >= agreeing || bytes.ContainsRune(p.label, ' ') && d.taken >= agreeing
		for known := range d.labels {
			suspect = suspect || len(p.label) > 1 && strings.HasSuffix(known, string(p.label)) || len(known) > 1 && bytes.HasSuffix(p.label, []byte(known))
		}
		if !suspect {
			continue
		}
		if len(d.suspects) > mostHeld {
			clear(d.suspects)
		}
		if d.suspects[string(p.label)]++; d.suspects[string(p.label)] < agreeing {
			return fmt.Errorf("%q is not a label seen before", p.label)
		}
	}
	return nil
}

// fieldFor returns the field that a labelled part belongs to.
func (d *Driver) fieldFor(p part, column int) (int, error) {
	if i, known := d.labels[string(p.label)]; known {
		return i, nil
	}
	field := fieldNamed(string(p.label))
	if field.Unit.None() {
		field.Unit = unitOf(p)
	}
	field.Clock = d.form == openScale && bytes.Equal(p.label, openScaleClock)
	if column == len(d.fields)+1 && (d.width > 1 || d.agreed) { // a lone stray line must not become ch1
		field.Column = column
	}
	i, err := d.declare(field)
	if err == nil {
		d.labels[string(p.label)] = i
	}
	return i, err
}

// checkUnit refuses a value whose unit is no longer its channel's, as when a
// scale is switched from kg to lbs.
func (d *Driver) checkUnit(p part, field int) error {
	if string(p.unit) == d.unitTexts[field] {
		return nil
	}
	if was := d.fields[field].Unit; unitOf(p) != was {
		return fmt.Errorf("%s was %s until now, not in %s", d.fields[field].Name, describe(was), unitOf(p))
	}
	d.unitTexts[field] = string(p.unit)
	return nil
}

func describe(unit units.Unit) string {
	if unit.None() {
		return "a bare number"
	}
	return "in " + unit.Symbol
}

// checkOptions says so if the rig's settings do not fit the stream.
func (d *Driver) checkOptions() {
	if names := len(d.options.Fields); names > 0 && (d.form != bare || names != d.width) {
		d.sink.Notice(fmt.Sprintf("the rig's fields name %d bare numbers, but that is not what arrives, so they are not used", names))
	}
	if d.options.TimeField != "" && d.clockField < 0 {
		d.sink.Notice(fmt.Sprintf("no field is called %q, the rig's time_field, so time is the host's", d.options.TimeField))
	}
}
