package instrument

import "time"

// Signature is how detection knows an instrument.
type Signature struct {
	Driver  string
	Bauds   []int  // the likeliest first; the first is also the driver's default
	Framing string // such as "8N2"; empty for 8N1

	// Query is sent to an instrument that does not talk unasked. It must change
	// nothing, on this instrument or any other. Without one, detection only listens.
	Query []byte
	Wait  time.Duration // for the whole reply

	// Matches reports whether bytes heard, which may be cut at either end, are this instrument's.
	Matches func(heard []byte) bool
}
