//go:build linux && peers

package e2e

import (
	"math"
	"strconv"
	"testing"
)

func TestPeerScipyGivesTheSameSpectrum(t *testing.T) {
	u := newUser(t)
	for _, rows := range []int{999, 100_000} { // one odd segment, and many
		u.write("run.csv", ripplingRun(rows))
		got := decode[analysed](t, u.run("analyze", "run.csv", "--spectrum", "--json")).Spectrum
		want := decode[[2][]float64](t, u.python(`import json, numpy, scipy.signal, sys
x = numpy.loadtxt("run.csv", delimiter=",", skiprows=1)[:, 1]
print(json.dumps([a.tolist() for a in scipy.signal.welch(x, 500, nperseg=int(sys.argv[1]))]))`, strconv.Itoa(min(rows, 4096))))
		if len(got.Density) != len(want[1]) || math.Abs(got.Step/want[0][1]-1) > 1e-9 {
			t.Fatalf("%d lines %v Hz apart, not %d and %v", len(got.Density), got.Step, len(want[1]), want[0][1])
		}
		for i, density := range want[1] {
			if math.Abs(got.Density[i]-density) > 1e-8*density+1e-15 {
				t.Fatalf("%d rows, line %d: %v, not %v", rows, i, got.Density[i], density)
			}
		}
	}
}
