package instrument

import (
	"math"
	"time"
)

// Spreader gives times to samples that carry none. USB hands them over in
// bursts, so it spreads each burst evenly over the time since the last one.
type Spreader struct {
	last   time.Duration
	period time.Duration // smoothed time between samples; 0 until known
	begun  bool
}

// longestBurst is how far back a burst may reach on no evidence of the rate.
// Adapters buffer for 16 ms; a radio bridge for longer.
const longestBurst = 100 * time.Millisecond

// Spread fills times for samples that all arrived at now. They rise strictly.
func (s *Spreader) Spread(times []time.Duration, now time.Duration) {
	count := time.Duration(len(times))
	if count == 0 {
		return
	}
	if !s.begun {
		s.last, s.begun = now-16*time.Millisecond, true
	}
	elapsed := now - s.last
	// After a silence the burst belongs near its arrival, not all through the silence.
	span := min(elapsed, max(longestBurst, 2*count*s.period))
	step := max(span/count, 1)
	if step > 10*time.Microsecond {
		step = step.Truncate(time.Microsecond) // finer digits would be noise, and cost disk
		now = now.Truncate(time.Microsecond)
	}
	at := max(now-count*step, s.last)
	for i := range times {
		at += step
		times[i] = at
	}
	s.last = at
	s.period += (step - s.period) / 8
}

// DeviceClock turns a device's tick count into time on the rig's clock. It
// unwraps a 32-bit counter, and tells a wrap from a restart.
type DeviceClock struct {
	Tick time.Duration // the length of one count

	begun       bool
	origin      float64       // the count at the anchor, less the wraps since
	anchor      time.Duration // rig time at origin
	count       float64
	at, arrived time.Duration
	step        time.Duration
}

// Stamp returns the time of a sample that carried count and arrived at now.
// restarted says that the count broke off, so time was picked up from the host.
func (c *DeviceClock) Stamp(count float64, now time.Duration) (at time.Duration, restarted bool) {
	const (
		wrap      = 1 << 32
		wrapSlack = 2 * time.Second // for bytes that waited in a buffer
		jumpSlack = time.Hour       // for a log piped in faster than it was taken
	)
	tick, waited := float64(c.Tick), now-c.arrived
	ahead := (count - c.count) * tick
	aheadIfWrapped := ahead + wrap*tick
	switch {
	case !c.begun:
		c.begun, c.origin, c.anchor = true, count, now
	case ahead >= 0 && ahead <= float64(waited+jumpSlack):
	case ahead < 0 && aheadIfWrapped >= 0 && aheadIfWrapped <= float64(waited+max(wrapSlack, 2*c.step)):
		c.origin -= wrap
	default:
		restarted = true
		c.origin, c.anchor = count, c.at+max(waited, c.step, time.Microsecond)
	}
	at = c.anchor + time.Duration(math.Round((count-c.origin)*tick))
	if !restarted && c.arrived != 0 {
		c.step = at - c.at
	}
	c.count, c.at, c.arrived = count, at, now
	return at, restarted
}

// Reconnected tells the clock that the cable was out. The device may have
// restarted and counted past its old value since, so the count proves nothing:
// the next sample is placed by the host's clock.
func (c *DeviceClock) Reconnected() { c.begun = false }
