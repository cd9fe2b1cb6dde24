package lines

import (
	"bytes"
	"errors"

	"fieldgauge/instrument"
)

var (
	errTeleplot      = errors.New("not Teleplot's name:value or name:time:value")
	errTeleplotOther = errors.New("a Teleplot text, x-y or 3D value, not a reading")
)

// parseTeleplot reads name:time:value§unit|flags, where the time, the unit and
// the flags may be left out, and ";" separates several points.
func (r *reading) parseTeleplot(line []byte) error {
	r.form = teleplot
	line, flags, _ := bytes.Cut(line, []byte("|"))
	if string(line) == "3D" || bytes.Contains(flags, []byte("t")) || bytes.Contains(flags, []byte("xy")) {
		return errTeleplotOther
	}
	line, unit, _ := bytes.Cut(line, []byte("§"))
	name, points, found := bytes.Cut(line, []byte(":"))
	if name = bytes.TrimSpace(name); !found || len(name) == 0 {
		return errTeleplot
	}
	for point := range bytes.SplitSeq(bytes.TrimSuffix(points, []byte(";")), []byte(";")) {
		p := part{label: name, unit: bytes.TrimSpace(unit)}
		if stamp, rest, stamped := bytes.Cut(point, []byte(":")); stamped {
			var size int
			if p.stamp, size = instrument.ParseValue(stamp); size == 0 || size != len(stamp) {
				return errTeleplot
			}
			p.stamped, point = true, rest
		}
		value, glued, ok := valueOf(bytes.TrimSpace(point))
		if !ok || glued != nil {
			return errTeleplot
		}
		p.value = value
		r.parts = append(r.parts, p)
	}
	return nil
}

// openScaleClock labels the milliseconds that an OpenScale puts first.
var openScaleClock = []byte("time")

// nameOpenScale labels time,weight,unit,raw,board temperature,probe temperature.
// All but the weight may be switched off; the raw count alone has no decimals.
func (r *reading) nameOpenScale() error {
	weight := 0
	for r.parts[weight].unit == nil {
		weight++
	}
	if weight > 1 {
		return errText
	}
	if weight == 1 {
		r.parts[0].label, r.parts[0].unit = openScaleClock, []byte("ms")
	}
	r.parts[weight].label = []byte("weight")
	rest := r.parts[weight+1:]
	if len(rest) > 0 && rest[0].value.Exp == 0 {
		rest[0].label, rest = []byte("raw"), rest[1:]
	}
	temperatures := []string{"temperature", "probe_temperature"}
	if len(rest) > len(temperatures) {
		return errText
	}
	for i := range rest {
		rest[i].label, rest[i].unit = []byte(temperatures[i]), []byte("°C")
	}
	return nil
}
