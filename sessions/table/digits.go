package table

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"time"

	"fieldgauge/instrument"
)

var errBeyondRecording = errors.New("is beyond 10^±99, which a recording cannot hold")

// Recorded reports whether the table is a session.
func (r *Reader) Recorded() bool { return r.row.values != nil }

// Digits is a cell's number with its decimals as they were written, to 18
// digits. An empty cell is instrument.Missing, and its row is not counted as left out.
func (r *Reader) Digits(col int) (instrument.Value, error) {
	form, cell := &r.forms[col], r.row.cell(col)
	stored := r.Recorded() || col < len(r.row.exact) && r.row.exact[col]
	if form.mark == '.' && !stored {
		if v, n := instrument.ParseValue(cell); n == len(cell) && n > 0 {
			return v, nil
		}
	}
	if r.Missing(col) {
		return instrument.Missing, nil
	}
	value, present, err := r.Number(col) // this also settles the decimal mark
	if !present {
		return instrument.Missing, err
	}
	var buffer [64]byte
	plain := buffer[:0]
	if stored { // a binary number has no digits of its own, so it gets the fewest that give it back
		plain = strconv.AppendFloat(plain, value, 'f', -1, 64)
	} else {
		plain, _ = respell(plain, trim(bytes.TrimSuffix(cell, form.suffix)), max(form.mark, ','))
	}
	v, n := instrument.ParseValue(plain)
	if n != len(plain) {
		return instrument.Missing, r.cellError(col, errBeyondRecording)
	}
	return v, nil
}

var zoned = regexp.MustCompile(`:.*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$`)

// Midnight is the moment from which Seconds counts in a column of dates, if
// called at its first row. A time with no zone is local. It is zero if the
// cell has no date, or does not show which is its day.
func (r *Reader) Midnight(col int) time.Time {
	s, ok := parseStamp(r.row.cell(col))
	order := r.forms[col].clock.order
	if !ok || !s.dated || order == 0 {
		return time.Time{}
	}
	unix, exists := s.midnight(order)
	if !exists {
		return time.Time{}
	}
	day := time.Unix(unix, 0).UTC()
	if zoned.Match(r.row.cell(col)) {
		return day
	}
	return time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, time.Local)
}
