package torque

import (
	"fmt"
	"math"

	"fieldgauge/calc/units"
)

// Expected is the gain that a meter was designed to have, in Load per Signal.
type Expected struct {
	Gain         float64
	Load, Signal units.Unit
}

func (e Expected) String() string { return GainText(e.Gain, e.Load, e.Signal) }

// Against says in a sentence how the measured gain differs from the design's.
// The sign is left out, as it depends only on how the wires were put on.
func (r *Result) Against(e Expected) string {
	if r.LoadUnit.None() || r.SignalUnit.None() || r.LoadUnit.Kind != e.Load.Kind || r.SignalUnit.Kind != e.Signal.Kind {
		return fmt.Sprintf("The design expected a gain of %v, which cannot be compared with %s.", e, GainText(r.Gain, r.LoadUnit, r.SignalUnit))
	}
	gain := e.Gain * e.Load.Factor / r.LoadUnit.Factor * r.SignalUnit.Factor / e.Signal.Factor
	change := 100 * (math.Abs(r.Gain)/gain - 1)
	how := "is the same"
	switch {
	case change >= 0.05:
		how = "is " + units.Fixed(change, 1) + " % higher, so the meter is less sensitive than designed"
	case change <= -0.05:
		how = "is " + units.Fixed(-change, 1) + " % lower, so the meter is more sensitive than designed"
	}
	if r.Gain < 0 {
		how += ", and its signal falls as the load rises"
	}
	return fmt.Sprintf("The design expected a gain of %s; the measured one %s.", GainText(gain, r.LoadUnit, r.SignalUnit), how)
}
