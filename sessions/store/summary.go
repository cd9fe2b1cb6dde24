package store

import (
	"encoding/binary"
	"math"

	"fieldgauge/instrument/rig"
)

// Extent sums up some of a channel's values.
type Extent struct {
	Min, Max, Sum float64
	Count, Over   int64 // values, and readings over range
}

// Add takes in one value, which may be NaN for none.
func (e *Extent) Add(value float64, over bool) {
	if over {
		e.Over++
	}
	if math.IsNaN(value) {
		return
	}
	if e.Count == 0 || value < e.Min {
		e.Min = value
	}
	if e.Count == 0 || value > e.Max {
		e.Max = value
	}
	e.Sum += value
	e.Count++
}

// Merge takes in another extent.
func (e *Extent) Merge(other Extent) {
	switch {
	case other.Count == 0:
	case e.Count == 0:
		e.Min, e.Max = other.Min, other.Max
	default:
		e.Min, e.Max = min(e.Min, other.Min), max(e.Max, other.Max)
	}
	e.Sum, e.Count, e.Over = e.Sum+other.Sum, e.Count+other.Count, e.Over+other.Over
}

// Mean is the mean of the values, or NaN if there are none.
func (e Extent) Mean() float64 { return e.Sum / float64(e.Count) }

// Summary has an extent for each channel, by its number in the rig's panel.
type Summary []Extent

// Add takes in the traces of a batch.
func (s *Summary) Add(traces []rig.Trace) {
	s.widen(len(traces))
	for channel, trace := range traces {
		extent := (*s)[channel]
		for row, value := range trace.Values {
			extent.Add(value, trace.Over[row])
		}
		(*s)[channel] = extent
	}
}

// Merge takes in another summary.
func (s *Summary) Merge(other Summary) {
	s.widen(len(other))
	for channel, extent := range other {
		(*s)[channel].Merge(extent)
	}
}

func (s *Summary) widen(channels int) {
	for len(*s) < channels {
		*s = append(*s, Extent{})
	}
}

func (s Summary) pack() []byte {
	out := []byte{}
	for channel, e := range s {
		if e.Count == 0 && e.Over == 0 {
			continue
		}
		for _, number := range []int64{int64(channel), e.Count, e.Over} {
			out = binary.AppendUvarint(out, uint64(number))
		}
		for _, number := range []float64{e.Min, e.Max, e.Sum} {
			out = binary.LittleEndian.AppendUint64(out, math.Float64bits(number))
		}
	}
	return out
}

// mergePacked takes in a packed summary, as far as it is whole.
func (s *Summary) mergePacked(packed []byte) {
	const mostChannels = rig.MaxChannels * (rig.MaxLinks + 1)
	for u := (unpacker{data: packed}); len(u.data) > 0; u.data = u.data[24:] {
		channel, count, over := u.unsigned(), u.unsigned(), u.unsigned()
		if len(u.data) < 24 || channel >= mostChannels {
			return
		}
		float := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(u.data[8*i:])) }
		s.widen(int(channel) + 1)
		(*s)[channel].Merge(Extent{float(0), float(1), float(2), int64(count), int64(over)})
	}
}
