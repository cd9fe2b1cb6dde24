package fg1

// pulses follows one pulse input, and gives its frequency from the time between
// pulses: counts for each frame would be far too coarse for a slow wheel.
type pulses struct {
	total  uint64
	edges  []edge // the latest ones reported, the oldest first
	primed bool
	count  uint32
}

type edge struct{ count, ms uint32 }

const (
	windowMS = 200  // times are whole ms, so this is good to 0.5 %
	restMS   = 2000 // with no pulse for so long, it stands
)

// restart forgets the counter, and keeps the total.
func (p *pulses) restart() { *p = pulses{total: p.total, edges: p.edges[:0]} }

// frequency takes a frame's count, the time of its last pulse and its own time.
func (p *pulses) frequency(count, pulseMS, nowMS uint32) float64 {
	fresh := !p.primed || count != p.count
	if p.primed {
		p.total += uint64(count - p.count)
	}
	p.primed, p.count = true, count
	if last := len(p.edges) - 1; last >= 0 && (nowMS-p.edges[last].ms > restMS && int32(nowMS-p.edges[last].ms) > 0) {
		p.edges = p.edges[:0]
	}
	if fresh {
		p.edges = append(p.edges, edge{count, pulseMS})
	}
	for len(p.edges) > 2 && (pulseMS-p.edges[1].ms >= windowMS || len(p.edges) > windowMS) {
		p.edges = p.edges[:copy(p.edges, p.edges[1:])]
	}
	if len(p.edges) < 2 || pulseMS == p.edges[0].ms {
		return 0
	}
	frequency := 1000 * float64(count-p.edges[0].count) / float64(pulseMS-p.edges[0].ms)
	// A pulse that is well overdue shows that it has slowed.
	if silence := float64(int32(nowMS - pulseMS)); silence*frequency > 1500 {
		return 1500 / silence
	}
	return frequency
}
