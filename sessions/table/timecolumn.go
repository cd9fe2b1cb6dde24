package table

import (
	"slices"
	"strings"
	"unicode"

	"fieldgauge/calc/units"
)

// LabVIEWTime is what LabVIEW calls each of its columns of time.
const LabVIEWTime = "X_Value"

var (
	timeWords = []string{"time", "timestamp", "elapsed", "epoch", "uptime", "runtime", "unixtime", "reltime", "tempo", "tiempo", "temps", "zeit"}
	// These are time only with that word after them.
	timeKinds = []string{"rel", "relative", "unix", "run", "up"}
	unitWords = map[string]string{"s": "s", "sec": "s", "secs": "s", "second": "s", "seconds": "s", "ms": "ms", "millis": "ms", "milliseconds": "ms",
		"us": "us", "µs": "us", "micros": "us", "microseconds": "us", "min": "min", "minutes": "min"}
)

// nameWords cuts time_ms, "Time ms" and timeMs alike.
func nameWords(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, letter := range name {
		if unicode.IsUpper(letter) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(letter))
		previous = letter
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// UnitInName is the unit of time that ends a name such as time_ms or millis, or none.
func (c Column) UnitInName() units.Unit {
	words := append([]string{""}, nameWords(c.Name)...)
	return units.Label(unitWords[words[len(words)-1]])
}

func (c Column) namedForTime() bool {
	words := nameWords(c.Name)
	timed := c.Clock || c.Unit.Kind == units.Time
	switch {
	case c.Name == LabVIEWTime && c.Unit.Kind == units.Unknown:
		return true
	case len(words) == 0 || !timed && (!c.Numeric || !c.Unit.None()):
		return false
	case len(words) == 1 && (words[0] == "t" || words[0] == "x" || words[0] == "s" || words[0] == "min"):
		return timed || c.Name == "t" || c.Name == "s" // a bare T may be a torque
	case len(words) > 1 && slices.Contains(timeKinds, words[0]):
		words = words[1:]
	}
	return c.Name == LabVIEWTime || slices.Contains(timeWords, words[0]) || (len(words) == 1 || words[0] == "t") && !c.UnitInName().None()
}

// TimeColumns lists the columns that look like time, the likeliest first: those
// named for it, then those of clock times or dates, or else a first column in a unit of time.
func (r *Reader) TimeColumns() []int {
	var named, clocks []int
	for col, c := range r.columns {
		if c.namedForTime() {
			named = append(named, col)
		} else if c.Clock {
			clocks = append(clocks, col)
		}
	}
	if len(named)+len(clocks) == 0 && len(r.columns) > 1 && r.columns[0].Numeric && r.columns[0].Unit.Kind == units.Time {
		return []int{0}
	}
	return append(named, clocks...)
}
