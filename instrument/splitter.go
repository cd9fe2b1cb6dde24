package instrument

// MaxLine is the longest line that a text driver takes, in bytes.
const MaxLine = 4096

// Splitter cuts a stream into lines at CR, LF or both, in bounded memory.
type Splitter struct {
	partial  []byte
	skipping bool // inside a line that was too long
}

// Split calls line for each line that data completes, leaving out empty ones,
// and tooLong once for each that passes MaxLine.
func (s *Splitter) Split(data []byte, line, tooLong func([]byte)) {
	start := 0
	for i, c := range data {
		if c > '\r' || (c != '\n' && c != '\r') {
			continue
		}
		text := data[start:i]
		start = i + 1
		if len(s.partial) > 0 {
			text = append(s.partial, text...)
			s.partial = text[:0]
		}
		switch {
		case s.skipping:
			s.skipping = false
		case len(text) > MaxLine:
			tooLong(text)
		case len(text) > 0:
			line(text)
		}
	}
	if !s.skipping {
		s.partial = append(s.partial, data[start:]...)
	}
	if len(s.partial) > MaxLine {
		tooLong(s.partial)
		s.partial, s.skipping = s.partial[:0], true
	}
}

// Rest returns the line that was begun and never ended, and starts afresh.
func (s *Splitter) Rest() []byte {
	rest := s.partial
	*s = Splitter{}
	return rest
}
