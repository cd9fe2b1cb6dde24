package store

import (
	"fmt"
	"testing"
	"time"

	"fieldgauge/instrument"
)

const spike = 9000

// longRun is a session at 1 kHz, with one spike at 61 % of its length.
func longRun(t testing.TB, length time.Duration) (path string, spikeAt time.Duration) {
	w, rows := begin(t), int(length.Milliseconds())
	var batch instrument.Batch
	for from := 0; from < rows; from += blockRows {
		batch.Reset()
		summary := make(Summary, 1)
		for i := from; i < from+blockRows; i++ {
			value := int64(i*7919) % 4096
			if i == rows*61/100 {
				value = -spike
			}
			batch.Add(time.Duration(i)*time.Millisecond, instrument.Value{Digits: value})
			summary[0].Add(float64(value), false)
		}
		for w.Append(Pack(0, &batch, summary)); w.Backlog() > MaxBacklog/4; {
			time.Sleep(time.Millisecond)
		}
	}
	check(t, w.Close())
	return w.Path(), time.Duration(rows*61/100) * time.Millisecond
}

func TestASpikeIsFoundAtEveryZoom(t *testing.T) {
	path, at := longRun(t, 1210*time.Second)
	check(t, Label(path, "wet hay", "=a\x1bb"))
	s, err := Open(path)
	check(t, err)
	defer s.Close()
	for _, reach := range []time.Duration{time.Hour, 300 * time.Second, 20 * time.Second, 5 * time.Millisecond} { // overview, blocks, samples
		from, to := max(at-reach, s.First), min(at+reach, s.Last)
		z, err := s.Zoom(0, from, to, 140)
		check(t, err)
		highest, err := s.Highest(0, from, to)
		check(t, err)
		var all Extent
		for _, column := range z.Columns {
			all.Merge(column)
		}
		want := (to - from).Milliseconds() + 1
		if all.Min != -spike || all.Count < want || all.Count > want+2*blockRows || highest != (Sample{at, -spike, false, true}) {
			t.Errorf("within %v: %+v of %d samples, and %+v", reach, all, want, highest)
		}
	}
	if nearest, err := s.Nearest(0, at+400*time.Microsecond); err != nil || nearest.Value != -spike || s.Title != "wet hay" || s.Notes != "=a\ufffdb" {
		t.Errorf("%+v, %v, labelled %q, %q", nearest, err, s.Title, s.Notes)
	}
}

func BenchmarkZoom(b *testing.B) {
	for _, length := range []time.Duration{time.Hour, 10 * time.Hour} {
		path, at := longRun(b, length)
		b.Run(fmt.Sprint(length, "/open and draw"), func(b *testing.B) {
			for b.Loop() {
				s, err := Open(path)
				check(b, err)
				_, err = s.Zoom(0, s.First, s.Last, 140)
				check(b, err)
				check(b, s.Close())
			}
		})
		s, err := Open(path)
		check(b, err)
		for _, span := range []time.Duration{length, 990 * time.Second, 395 * time.Second, time.Second} { // the dearest of each grain
			b.Run(fmt.Sprint(length, "/", span), func(b *testing.B) {
				for b.Loop() {
					_, err := s.Zoom(0, at-span/2, at+span/2, 140)
					check(b, err)
				}
			})
		}
		check(b, s.Close())
	}
}
