package torque

import (
	"strings"
	"testing"

	"fieldgauge/calc/units"
)

func TestAGainIsComparedWithItsDesignInAnyUnits(t *testing.T) {
	for _, c := range []struct {
		measured, designed float64
		load, signal, want string
	}{
		{22, 20, "kgf.m", "V", "10.0 % higher, so the meter is less sensitive"},
		{18, 0.196133, "N.m", "mV", "20 kgf·m per V; the measured one is 10.0 % lower"},
		{-20, 20, "kgf.m", "V", "is the same, and its signal falls"},
		{20, 20, "kgf.m", "deg", "cannot be compared"},
	} {
		r := Result{Gain: c.measured, LoadUnit: units.Must("kgf.m"), SignalUnit: units.Must("V")}
		if got := r.Against(Expected{c.designed, units.Must(c.load), units.Must(c.signal)}); !strings.Contains(got, c.want) {
			t.Errorf("%q does not say %q", got, c.want)
		}
	}
}
