package terminal

import (
	"io"
	"testing"
	"testing/synctest"
	"time"
)

func TestAnswersAreTakenOutOfTheKeysHoweverTheySplit(t *testing.T) {
	const stream = "a\x1b[24;80Rµ\x1b[A\x1b[1;1Rb\x1b"
	for cut := range len(stream) {
		synctest.Test(t, func(t *testing.T) {
			in, link := io.Pipe()
			answers := 0
			keys := newKeyReader(in, func(int) { answers++ }, func([]byte) {}, make(chan struct{}))
			for _, part := range []string{stream[:cut], stream[cut:]} {
				_, _ = io.WriteString(link, part)
				time.Sleep(20 * time.Millisecond)
			}
			time.Sleep(time.Second)
			_ = link.Close()
			if got, _ := io.ReadAll(keys); string(got) != "aµ\x1b[Ab\x1b" || answers != 2 {
				t.Errorf("cut at %d: %q, and %d answers", cut, got, answers)
			}
		})
	}
}

func TestASlowLinkNeverFallsFarBehind(t *testing.T) {
	const frame, linkRate, step = 900, 500, 100 * time.Millisecond
	var p pace
	now, queued := time.Now(), 0
	var pings []sentPing
	p.answered(now, 1)
	worst, sent := 0, 0
	for range 6000 {
		if now = now.Add(step); p.allows(now, usualCells, false) {
			p.spend(now, frame)
			queued, sent = queued+frame, sent+frame
		}
		if column := p.ping(now); column > 0 {
			pings = append(pings, sentPing{column, sent})
		}
		worst, queued = max(worst, queued), max(queued-linkRate/10, 0)
		for ; len(pings) > 0 && pings[0].after <= sent-queued; pings = pings[1:] {
			p.answered(now, pings[0].column)
		}
	}
	if worst > 12*linkRate || sent < 300*linkRate {
		t.Errorf("in ten minutes %d bytes went, and at worst %d waited", sent, worst)
	}
}
