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

	// Of a steady stream: sums that forget slowly, and the step in use.
	elapsed, count float64
	bursts         int
	arrived        time.Duration
	even           time.Duration
}

// jitter is how much later than its last sample a burst may arrive.
const jitter = 20 * time.Millisecond

// keepStep spaces a steady stream's samples evenly for as long as that agrees with
// their arrival. That is nearer the truth than the bursts are, and costs no disk.
func (s *Spreader) keepStep(count, now time.Duration) (step time.Duration, steady bool) {
	const memory, settled = 1.0 / 128, 8
	elapsed := now - s.arrived
	if s.arrived = now; count < 2 || elapsed > longestBurst {
		s.bursts, s.elapsed, s.count = 0, 0, 0
		return 0, false
	}
	s.elapsed += float64(elapsed) - memory*s.elapsed
	s.count += float64(count) - memory*s.count
	if s.bursts++; s.bursts < settled {
		return 0, false
	}
	lag := now - s.last - count*s.even
	if s.even > 0 && lag >= 0 && lag <= jitter {
		return s.even, true
	}
	s.even = time.Duration(s.elapsed / s.count).Round(time.Microsecond)
	step = ((now - min(max(lag, jitter/5), 3*jitter/5) - s.last) / count).Truncate(time.Microsecond)
	return step, step > max(s.even/2, 10*time.Microsecond)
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
	at := s.last
	step, steady := s.keepStep(count, now)
	if !steady {
		// After a silence the burst belongs near its arrival, not all through the silence.
		step = max(min(now-s.last, max(longestBurst, 2*count*s.period))/count, 1)
		if step > 10*time.Microsecond {
			step = step.Truncate(time.Microsecond) // finer digits would be noise, and cost disk
			now = now.Truncate(time.Microsecond)
		}
		at = max(now-count*step, s.last)
	}
	for i := range times {
		at += step
		times[i] = at
	}
	s.last = at
	s.period += (step - s.period) / 8
}

// DeviceClock turns a device's tick count into time on the rig's clock. It
// unwraps a 32-bit counter, and tells a wrap from a restart, and both from one
// corrupt count.
type DeviceClock struct {
	Tick time.Duration // the length of one count

	begun  bool
	run    clockRun
	broken *clockRun // the run that the latest count broke off, until the next count shows why
}

// clockRun is a stretch of counts that follow from one another.
type clockRun struct {
	origin      float64       // the count at the anchor, less the wraps since
	anchor      time.Duration // rig time at origin
	count       float64
	at, arrived time.Duration
	step        time.Duration
}

// longestJump allows for a log that is piped in faster than it was taken.
const longestJump = time.Hour

// follow moves the run on to count, if that is no further ahead than the time waited and slack.
func (r *clockRun) follow(count float64, now, tick, slack time.Duration) bool {
	const wrap = 1 << 32
	ahead, origin := (count-r.count)*float64(tick), r.origin
	if ahead < 0 {
		ahead, origin, slack = ahead+wrap*float64(tick), origin-wrap, max(2*time.Second, 2*r.step)
	}
	if ahead < 0 || ahead > float64(now-r.arrived+slack) {
		return false
	}
	at := r.anchor + time.Duration(math.Round((count-origin)*float64(tick)))
	r.origin, r.count, r.step, r.at, r.arrived = origin, count, at-r.at, at, now
	return true
}

// Stamp returns the time of a sample that carried count and arrived at now.
// restarted says that the count has started again, so time was picked up from the host.
func (c *DeviceClock) Stamp(count float64, now time.Duration) (at time.Duration, restarted bool) {
	slack, broken := max(5*time.Second, 20*c.run.step), c.broken
	if c.broken = nil; c.run.step == 0 {
		slack = longestJump
	}
	switch {
	case !c.begun:
		c.begun, c.run = true, clockRun{origin: count, anchor: now, count: count, at: now, arrived: now}
	case broken != nil && broken.follow(count, now, c.Tick, longestJump): // a corrupt count, or a true jump
		broken.step = c.run.step
		c.run = *broken
	case c.run.follow(count, now, c.Tick, slack):
		restarted = broken != nil
	default:
		c.broken = new(c.run)
		at = c.run.at + max(now-c.run.arrived, c.run.step, time.Microsecond)
		c.run = clockRun{count, at, count, at, now, c.run.step}
	}
	return c.run.at, restarted
}

// Reconnected tells the clock that the cable was out. The device may have
// restarted and counted past its old value since, so the count proves nothing:
// the next sample is placed by the host's clock.
func (c *DeviceClock) Reconnected() { c.begun = false }
