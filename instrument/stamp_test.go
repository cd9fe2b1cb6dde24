package instrument

import (
	"math/rand/v2"
	"testing"
	"time"
)

// A device near 1 kHz is read in uneven bursts. It changes its rate at 20 s, and is silent from 40 to 41 s.
func TestBurstsAreSpreadEvenlyAndNearTheirTrueTimes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	var s Spreader
	var next, last, step, worst time.Duration
	samples, changes := 0, 0
	for now := time.Duration(0); now < time.Minute; now += 16*time.Millisecond + time.Duration(random.IntN(2e6)) {
		var truth []time.Duration
		for held := time.Duration(random.IntN(4e6)); next < now-held; {
			truth = append(truth, next)
			if next += 1003500; next > 20*time.Second {
				next += 500 * time.Microsecond
			}
			if next > 40*time.Second && next < 41*time.Second {
				next += time.Second
			}
		}
		times := make([]time.Duration, len(truth))
		s.Spread(times, now)
		for i, at := range times {
			if samples++; samples > 1 && (at <= last || at > now) {
				t.Fatalf("%v follows %v, and arrived at %v", at, last, now)
			}
			if at-last != step {
				changes++
			}
			if step, last = at-last, at; truth[i] < 41*time.Second || truth[i] > 41100*time.Millisecond {
				worst = max(worst, (at - truth[i]).Abs())
			}
		}
	}
	if t.Logf("%d changes of step in %d samples; at worst %v out", changes, samples, worst); worst > jitter || changes > samples/50 {
		t.Fail()
	}
}
