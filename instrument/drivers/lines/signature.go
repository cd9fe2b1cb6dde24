package lines

import "fieldgauge/instrument"

// Signature knows the driver's instruments by a whole line of numbers, amid more text than noise.
func Signature() instrument.Signature {
	return instrument.Signature{Driver: "lines", Matches: func(heard []byte) bool {
		var splitter instrument.Splitter
		var r reading
		numbers, noise := 0, 0
		splitter.Split(heard, func(line []byte) {
			if err := r.parse(line); err == nil {
				numbers++
			} else if isBinary(line) {
				noise++
			}
		}, func([]byte) { noise++ })
		return numbers > noise || numbers >= agreeing
	}}
}
