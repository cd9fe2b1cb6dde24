// Package regress fits lines, polynomials and power laws by least squares,
// compares runs, and reads a value back with its uncertainty.
package regress

import (
	"fmt"
	"strconv"
	"strings"
)

// Form is the kind of curve.
type Form uint8

// The forms.
const (
	Line   Form = iota // y = a + b·x
	Origin             // y = b·x
	Poly               // rising powers of x
	Power              // y = c·x^m, fitted as a line in log-log
)

// MaxDegree is the highest degree of a polynomial.
const MaxDegree = 10

// Model is a curve to fit. The zero Model is a line.
type Model struct {
	Form   Form
	Degree int // of a Poly
}

// ParseModel reads "line", "origin", "poly:N" or "power".
func ParseModel(text string) (Model, error) {
	name, degree, _ := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":")
	if form, ok := map[string]Form{"line": Line, "origin": Origin, "power": Power}[name]; ok && degree == "" {
		return Model{Form: form}, nil
	}
	if n, err := strconv.Atoi(degree); name == "poly" && err == nil && n >= 1 && n <= MaxDegree {
		return Model{Poly, n}, nil
	}
	return Model{}, fmt.Errorf("%q is not a model; choose line, origin, power, or poly:N with N from 1 to %d", text, MaxDegree)
}

func (m Model) String() string {
	return [...]string{Line: "line", Origin: "origin", Poly: "poly:" + strconv.Itoa(m.Degree), Power: "power"}[m.Form]
}

// MarshalText writes the model as ParseModel reads it.
func (m Model) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText is ParseModel.
func (m *Model) UnmarshalText(text []byte) (err error) {
	*m, err = ParseModel(string(text))
	return err
}

// terms names the model's coefficients, in order.
func (m Model) terms() []string {
	switch m.Form {
	case Origin:
		return []string{"slope"}
	case Power:
		return []string{"factor c", "exponent m"}
	case Poly:
		names := []string{"intercept", "x"}
		for power := 2; power <= min(m.Degree, MaxDegree); power++ {
			names = append(names, "x^"+strconv.Itoa(power))
		}
		return names
	}
	return []string{"intercept", "slope"}
}

// PointError is a fault in one point.
type PointError struct {
	Index int // from 0
	Cause string
}

func (e PointError) Error() string { return fmt.Sprintf("point %d: %s", e.Index+1, e.Cause) }
