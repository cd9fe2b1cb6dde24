package units

import (
	"errors"
	"fmt"
	"strings"
)

// FieldError is a fault in one named input, so that a form can flag its field
// and a command its flag.
type FieldError struct {
	Name  string
	Cause error
}

// Field is the input's name.
func (e FieldError) Field() string { return e.Name }

func (e FieldError) Error() string { return e.Name + ": " + e.Cause.Error() }

func (e FieldError) Unwrap() error { return e.Cause }

// Reader reads named inputs in turn, and keeps the first fault.
type Reader struct{ Err error }

// Fail notes a fault in an input, unless err is nil or there is one already.
func (r *Reader) Fail(name string, err error) {
	if r.Err == nil && err != nil {
		r.Err = FieldError{name, err}
	}
}

// Positive reads a quantity of a kind, which must be above zero.
func (r *Reader) Positive(name, text string, kind Kind) Quantity {
	q, err := ParseAs(text, kind)
	switch {
	case strings.TrimSpace(text) == "":
		err = fmt.Errorf("%s is needed%s", kind, suggest(kind))
	case err == nil && q.Number <= 0:
		err = errors.New("must be above 0")
	}
	r.Fail(name, err)
	return q
}

// Whole reads a whole number from least to most.
func (r *Reader) Whole(name, text string, least, most int) int {
	number, err := ParseNumber(text)
	if err != nil || number < float64(least) || number > float64(most) || number != float64(int(number)) {
		r.Fail(name, fmt.Errorf("must be a whole number from %d to %d", least, most))
		return least
	}
	return int(number)
}
