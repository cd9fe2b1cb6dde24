package live

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"fieldgauge/instrument/drivers/detect"
	"fieldgauge/instrument/link"
	"fieldgauge/sessions/store"
)

// linkState is a Link and what its figures are made from.
type linkState struct {
	Link
	heard     time.Duration // when it came up, or its last sample arrived
	inGap     bool
	rateSince time.Duration
	rateCount int64
}

func (l *linkState) count(samples int, now time.Duration) {
	l.Samples, l.heard = l.Samples+int64(samples), now
	if elapsed := now - l.rateSince; l.rateCount == 0 || elapsed >= time.Second {
		if l.rateCount > 0 {
			l.Rate = float64(l.Samples-l.rateCount) / elapsed.Seconds()
		}
		l.rateSince, l.rateCount = now, l.Samples
	}
}

// Changed takes a link's new status. Losing a link that was up is a gap and an alarm.
func (m *Monitor) Changed(number int, status link.Status, now time.Duration) {
	l := &m.links[number]
	subject := "link " + l.Label
	switch {
	case status.State == link.Down && l.State == link.Up:
		l.inGap, l.Rate, l.rateCount = true, 0, 0
		m.emit(store.Event{At: now, Kind: store.Gap, Subject: l.Label, Text: status.Cause})
		m.Raise(subject, "lost "+l.ShortLabel()+": its readings have a gap", now)
	case status.State == link.Up && l.inGap:
		l.inGap = false
		m.emit(store.Event{At: now, Kind: store.GapEnd, Subject: l.Label, Text: "back as " + status.Port})
		m.Clear(subject, now)
	}
	if status.Advice != "" && !searching(status.Advice) && (l.Advice == "" || searching(l.Advice)) {
		m.emit(store.Event{At: now, Kind: store.Notice, Subject: l.Label, Text: status.Advice})
	}
	if status.State != l.State {
		l.heard = now
	}
	l.Status = status
}

// searching tells detection's progress, which is not worth recording, from its findings.
func searching(advice string) bool { return strings.HasPrefix(advice, detect.Searching) }

// rawRing holds the latest raw lines in memory that is reused.
type rawRing struct {
	lines [128]struct {
		RawLine
		data []byte
	}
	added int
}

const rawLineBytes = 200

func (r *rawRing) add(line RawLine, frame []byte) {
	slot := &r.lines[r.added%len(r.lines)]
	slot.RawLine, slot.data = line, append(slot.data[:0], frame[:min(len(frame), rawLineBytes)]...)
	r.added++
}

func (r *rawRing) latest(count int) (lines []RawLine) {
	for i := max(0, r.added-min(count, len(r.lines))); i < r.added; i++ {
		slot := &r.lines[i%len(r.lines)]
		slot.Text = Escape(slot.data)
		lines = append(lines, slot.RawLine)
	}
	return lines
}

// Heard notes an accepted frame for the raw view.
func (m *Monitor) Heard(number int, frame []byte, now time.Duration) {
	m.rawCount++
	m.accepted.add(RawLine{Link: number, At: now, order: m.rawCount}, frame)
}

// Reject counts a frame that was not used.
func (m *Monitor) Reject(number int, frame []byte, why string, now time.Duration) {
	m.rawCount++
	m.links[number].Rejected++
	m.links[number].LastWhy = why
	m.rejected.add(RawLine{Link: number, At: now, Why: why, order: m.rawCount}, frame)
}

// rawLines keeps a third of the view for rejected lines, which at 1 kHz would
// otherwise scroll away unseen.
func (m *Monitor) rawLines(request Request) []RawLine {
	if request.OnlyBad {
		return m.rejected.latest(request.RawLines)
	}
	lines := m.rejected.latest(request.RawLines / 3)
	if m.accepted.added < request.RawLines {
		lines = m.rejected.latest(request.RawLines - m.accepted.added)
	}
	lines = append(lines, m.accepted.latest(request.RawLines-len(lines))...)
	slices.SortFunc(lines, func(a, b RawLine) int { return cmp.Compare(a.order, b.order) })
	return lines
}

// Escape shows bytes as text, with \xNN for those that are not.
func Escape(frame []byte) string {
	var text strings.Builder
	for frame = frame[:min(len(frame), rawLineBytes)]; len(frame) > 0; {
		r, size := utf8.DecodeRune(frame)
		switch {
		case r == '\t':
			text.WriteString(`\t`)
		case r == utf8.RuneError || !unicode.IsGraphic(r):
			for _, c := range frame[:size] {
				fmt.Fprintf(&text, `\x%02x`, c)
			}
		default:
			text.WriteRune(r)
		}
		frame = frame[size:]
	}
	return text.String()
}
