package signal

import (
	"cmp"
	"math"
	"slices"
)

const (
	highestPeaks = 10
	// gradeShift leaves five bits of a prominence's mantissa: steps of 3 % at most.
	gradeShift = 47
)

// crests finds each crest's prominence: the lesser of its falls, before and
// after, until the signal passes it. What makes a peak is known only at the end
// of the run, so crests are tallied by grade of prominence.
type crests struct {
	waiting []crest // falling in height; none has been passed yet
	trough  float64 // the lowest since the last of them
	begun   bool
	grades  [1 << 11]*[32]grade // by exponent and mantissa
	cut     bool
}

type crest struct {
	point
	before float64 // the lowest since a higher crest
}

type grade struct {
	count   int64
	sum     float64
	highest []point
}

func (c *crests) add(p point, isCrest bool) {
	if !c.begun || !isCrest {
		c.begun, c.trough = true, p.value
	}
	if !isCrest {
		return
	}
	if last := len(c.waiting) - 1; last >= 0 && c.waiting[last].value == p.value && c.trough > c.waiting[last].before {
		p, c.waiting[last].point = c.waiting[last].point, p // a double top is timed at its first, as the maximum is
	}
	c.settle(p.value)
	if len(c.waiting) == deepest {
		for _, old := range c.waiting[:deepest/2] {
			c.tally(old.point, old.value-max(old.before, c.trough))
		}
		c.cut, c.waiting = true, slices.Delete(c.waiting, 0, deepest/2)
	}
	c.waiting, c.trough = append(c.waiting, crest{p, c.trough}), p.value
}

// settle tallies the crests that a height has reached.
func (c *crests) settle(height float64) {
	for last := len(c.waiting) - 1; last >= 0 && c.waiting[last].value <= height; last-- {
		passed := c.waiting[last]
		c.tally(passed.point, passed.value-max(passed.before, c.trough))
		c.waiting, c.trough = c.waiting[:last], min(c.trough, passed.before)
	}
}

func (c *crests) end() {
	c.settle(math.Inf(1))
	c.begun = false
}

func (c *crests) tally(p point, prominence float64) {
	if prominence <= 0 {
		return
	}
	number := math.Float64bits(prominence) >> gradeShift
	if c.grades[number/32] == nil {
		c.grades[number/32] = new([32]grade)
	}
	g := &c.grades[number/32][number%32]
	g.count, g.sum = g.count+1, g.sum+p.value
	if len(g.highest) < highestPeaks || p.value > g.highest[highestPeaks-1].value {
		g.highest = tallest(append(g.highest, p))
	}
}

func tallest(points []point) []point {
	slices.SortFunc(points, func(a, b point) int { return cmp.Or(cmp.Compare(b.value, a.value), cmp.Compare(a.time, b.time)) })
	return points[:min(len(points), highestPeaks)]
}

// report takes as peaks the crests that stand out by two standard deviations,
// which those of a pure sine, at 2.83, do.
func (c *crests) report(r *Result, sign, covered float64) {
	r.Peaks.Highest = []Peak{}
	if r.SD == nil {
		return
	}
	least := math.Float64bits(2**r.SD) >> gradeShift
	r.Peaks.Prominence = math.Float64frombits(least << gradeShift)
	var all grade
	for number := least; number/32 < uint64(len(c.grades)); number++ {
		if octave := c.grades[number/32]; octave != nil {
			g := octave[number%32]
			all = grade{all.count + g.count, all.sum + g.sum, append(all.highest, g.highest...)}
		}
	}
	r.Peaks.Count, r.Peaks.PerMinute = all.count, r.when(60*float64(all.count)/covered)
	if all.count > 0 {
		r.Peaks.MeanHeight = new(sign * all.sum / float64(all.count))
	}
	for _, p := range tallest(all.highest) {
		r.Peaks.Highest = append(r.Peaks.Highest, Peak{r.when(p.time), sign * p.value, p.over})
	}
	if c.cut {
		r.Approximate = append(r.Approximate, "peaks")
		r.note("the crests fall for so long that the oldest were judged early, and some peaks may be missed")
	}
}

const mostEvents = 10000

// limiter finds the spells for which |value| is above a limit.
type limiter struct {
	spells        []spell
	current       spell
	count         int
	seen, samples int64
	time          float64
}

type spell struct {
	Event
	at, time float64
}

func (l *limiter) add(s Sample, step, limit float64) {
	l.seen++
	if math.Abs(s.Value) <= limit {
		l.end()
		return
	}
	e := &l.current
	if e.Samples == 0 {
		e.at, e.Sample = s.Time, l.seen
	}
	if math.Abs(s.Value) > math.Abs(e.Peak) {
		e.Peak = s.Value
	}
	e.Samples, e.time, e.Over = e.Samples+1, e.time+step, e.Over || s.Over
}

func (l *limiter) end() {
	if l.current.Samples == 0 {
		return
	}
	if len(l.spells) < mostEvents {
		l.spells = append(l.spells, l.current)
	}
	l.count, l.samples, l.time = l.count+1, l.samples+l.current.Samples, l.time+l.current.time
	l.current = spell{}
}

func (l *limiter) report(r *Result, limit float64, c *clock) {
	lasted := func(samples int64, steps float64) *float64 {
		if c.grid > 0 { // there is no one period, so each sample stands for its own step
			return r.when(steps)
		}
		return r.when(float64(samples) * c.period())
	}
	r.Excess = &Excess{Limit: limit, OverSamples: l.samples, OverTime: lasted(l.samples, l.time), EventCount: l.count, Events: []Event{}}
	for _, s := range l.spells {
		s.At, s.Duration = r.when(s.at), lasted(s.Samples, s.time)
		r.Events = append(r.Events, s.Event)
	}
	if l.count > len(l.spells) {
		r.note("only the first %d of the %d events are listed; the totals count them all", len(l.spells), l.count)
	}
}
