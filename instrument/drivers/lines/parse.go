package lines

import (
	"bytes"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"fieldgauge/calc/units"
	"fieldgauge/instrument"
)

// form is one of the ways to write a line.
type form uint8

const (
	bare      form = iota + 1 // 12.5,540
	labelled                  // torque:12.5 rpm=540
	teleplot                  // >torque:12.5
	openScale                 // 15023,12.34,kg,23.50,
)

func (f form) String() string {
	return [...]string{bare: "bare numbers", labelled: "labelled values", teleplot: "Teleplot data", openScale: "OpenScale readings"}[f]
}

// part is one value of a line. Its slices point into the line.
type part struct {
	label, unit []byte
	value       instrument.Value
	stamp       instrument.Value // Teleplot's time in ms, if stamped
	stamped     bool
}

// reading is a line that holds numbers.
type reading struct {
	form      form
	parts     []part
	separator byte
	flawed    bool // some part is nan, inf, ovf or empty
	prose     bool // looks like "Version: 1.2", which may be a banner
}

var (
	errText      = errors.New("text, not numbers")
	errBinary    = errors.New("not text: noise, or the wrong baud rate")
	errMixed     = errors.New("a number has no label")
	errNoValue   = errors.New("no value in it is a number")
	errTooMany   = errors.New("more than 64 values")
	errTwice     = errors.New("a label comes twice: two lines have run together")
	errLongLabel = errors.New("a label is longer than 48 bytes")
)

const longestLabel = 48

func isSeparator(c byte) bool { return c == ',' || c == ' ' || c == '\t' || c == ';' }

func skipBlanks(text []byte, i int) int {
	for i < len(text) && (text[i] == ' ' || text[i] == '\t') {
		i++
	}
	return i
}

func wordEnd(text []byte, i int) int {
	for i < len(text) && !isSeparator(text[i]) {
		i++
	}
	return i
}

// parse fills r from a line, reusing r's memory.
func (r *reading) parse(line []byte) error {
	*r = reading{parts: r.parts[:0]}
	if r.parseBare(line) {
		return nil
	}
	*r = reading{parts: r.parts[:0]}
	line = bytes.TrimSpace(bytes.TrimPrefix(line, []byte("\ufeff")))
	var err error
	switch {
	case isBinary(line):
		return errBinary
	case len(line) > 0 && line[0] == '>':
		err = r.parseTeleplot(line[1:])
	default:
		err = r.parseWords(withDecimalPoints(line))
	}
	if err != nil {
		return err
	}
	return r.check()
}

// parseBare is the fast path: numbers with one kind of separator between them.
func (r *reading) parseBare(line []byte) bool {
	r.form = bare
	for i := 0; len(r.parts) < instrument.MaxFields; {
		value, size := instrument.ParseValue(line[i:])
		if size == 0 {
			return false
		}
		r.parts = append(r.parts, part{value: value})
		if i += size; i == len(line) {
			return true
		}
		if !isSeparator(line[i]) || (r.separator != 0 && r.separator != line[i]) {
			return false
		}
		r.separator = line[i]
		i++
	}
	return false
}

// isBinary reports bytes that no text holds. Escape is let through: coloured
// labels are text, and are made harmless where they are named.
func isBinary(line []byte) bool {
	return !utf8.Valid(line) || bytes.ContainsFunc(line, func(r rune) bool {
		return unicode.IsControl(r) && r != '\t' && r != 0x1b && r != '\a'
	})
}

// withDecimalPoints rewrites "1,5;2,25", where commas can only be decimal marks.
func withDecimalPoints(line []byte) []byte {
	if !bytes.ContainsAny(line, ";\t") || bytes.IndexByte(line, ',') < 0 || bytes.IndexByte(line, '.') >= 0 {
		return line
	}
	commas := 0
	for i, c := range line {
		switch c {
		case ';', '\t':
			commas = 0
		case ',':
			if commas++; commas > 1 || i == 0 || i == len(line)-1 || line[i-1]-'0' > 9 || line[i+1]-'0' > 9 {
				return line
			}
		}
	}
	return bytes.ReplaceAll(line, []byte(","), []byte("."))
}

// parseWords reads any mix of labels, numbers and units.
func (r *reading) parseWords(line []byte) error {
	labels := 0
	for i := 0; i < len(line); {
		var p part
		if label, next := labelAt(line, i); label != nil {
			p.label, i = label, skipBlanks(line, next)
			r.prose = r.prose || i > next
			labels++
		}
		end := wordEnd(line, i)
		word := line[i:end]
		if len(word) == 0 && len(r.parts) == 0 && p.label == nil {
			return errors.New("it starts with a separator, so its first value may be lost")
		}
		var ok bool
		if p.value, p.unit, ok = valueOf(word); !ok {
			return errText
		}
		i = r.pastSeparator(line, end)
		if unit := line[i:wordEnd(line, i)]; p.unit == nil && p.value.IsNumber() && isUnit(unit) {
			if label, _ := labelAt(line, i); !bytes.Equal(label, unit) {
				if line[end] == ',' && p.label == nil && (string(unit) == "kg" || string(unit) == "lbs") {
					r.form = openScale
				}
				p.unit, i = unit, r.pastSeparator(line, i+len(unit))
			}
		}
		r.parts = append(r.parts, p)
	}
	r.prose = r.prose && len(r.parts) == 1
	switch {
	case r.form == openScale && labels == 0:
		return r.nameOpenScale()
	case labels == 0:
		r.form = bare
	case labels == len(r.parts):
		r.form = labelled
	default:
		return errMixed
	}
	return nil
}

func (r *reading) pastSeparator(line []byte, end int) int {
	i := skipBlanks(line, end)
	if i < len(line) && (line[i] == ',' || line[i] == ';') {
		end, i = i, skipBlanks(line, i+1)
	}
	if r.separator == 0 && i < len(line) {
		r.separator = line[end]
	}
	return i
}

// labelAt returns the label that starts at i, and where its value begins.
// A label may hold spaces, as "motor speed: 540" does, but no other separator.
func labelAt(line []byte, i int) (label []byte, next int) {
	if value, size := instrument.ParseValue(line[i:]); size > 0 && value.IsNumber() {
		if i+size == len(line) || isSeparator(line[i+size]) || line[i+size] == ':' {
			return nil, i
		}
	}
	inEscape := false // "ESC[1;31m" holds a semicolon that separates nothing
	for end := i; end < len(line); end++ {
		switch c := line[end]; {
		case c == 0x1b:
			inEscape = true
		case inEscape:
			inEscape = c < '@' || c == '[' || c == ']'
		case (c == ':' || c == '=') && end > i:
			return bytes.TrimSpace(line[i:end]), end + 1
		case c != ' ' && isSeparator(c):
			return nil, i
		}
	}
	return nil, i
}

// valueOf reads a word as a number, perhaps with its unit, or as one of the
// words that an Arduino prints in a number's place.
func valueOf(word []byte) (value instrument.Value, unit []byte, ok bool) {
	value, size := instrument.ParseValue(word)
	switch {
	case size > 0 && size == len(word):
		return value, nil, true
	case size > 0:
		return value, word[size:], isUnit(word[size:])
	case len(word) == 0:
		return instrument.Missing, nil, true
	}
	switch strings.ToLower(strings.TrimLeft(string(word), "+-")) {
	case "nan":
		return instrument.Missing, nil, true
	case "inf", "infinity", "ovf":
		return instrument.Overload, nil, true
	}
	return value, nil, false
}

func isUnit(word []byte) bool {
	if len(word) == 0 || len(word) > 12 || word[0]-'0' <= 9 || word[0] == '-' || bytes.ContainsAny(word, ":=") {
		return false
	}
	_, err := units.Parse(string(word))
	return err == nil
}

func (r *reading) check() error {
	if len(r.parts) > instrument.MaxFields {
		return errTooMany
	}
	numbers, overloaded := 0, false
	for i, p := range r.parts {
		overloaded = overloaded || p.value == instrument.Overload
		if p.value.IsNumber() {
			numbers++
		}
		if len(p.label) > longestLabel {
			return errLongLabel
		}
		for _, earlier := range r.parts[:i] {
			if r.form == labelled && bytes.Equal(earlier.label, p.label) {
				return errTwice
			}
		}
	}
	if numbers == 0 && !overloaded {
		return errNoValue
	}
	r.flawed = numbers < len(r.parts)
	return nil
}

// sameShape reports whether two lines could come from one print statement.
func (r *reading) sameShape(other *reading) bool {
	if r.form != other.form {
		return false
	}
	if r.form == labelled {
		return bytes.Equal(r.parts[0].label, other.parts[0].label)
	}
	return r.form == teleplot || len(r.parts) == len(other.parts)
}
