package lines

import (
	"bytes"
	"math"
	"time"

	"fieldgauge/instrument"
)

// The opening of a stream is held back until its shape is plain, so that a
// banner or half a line cannot decide what the channels are.
const (
	agreeing     = 3                       // lines of one shape that settle it
	patience     = 400 * time.Millisecond  // after which fewer will do
	lonePatience = 2500 * time.Millisecond // for one number alone, such as the offset that a sketch prints on starting
	mostHeld     = 256
	quietOpen    = 100 * time.Millisecond // silence after opening, which shows that no line was under way
)

// heldLine is a line that waits for the shape to be known.
type heldLine struct {
	text    []byte
	reading reading
	err     error
	arrived time.Duration
	doubted bool // it came first, so its start may be missing
}

// hold keeps a line, and releases all that are kept once enough agree.
func (d *Driver) hold(line []byte, doubted bool) {
	h := heldLine{text: bytes.Clone(line), arrived: d.now, doubted: doubted}
	h.err = h.reading.parse(h.text)
	if h.err != nil && len(d.held) == 0 {
		d.refuse(line, h.err)
		return
	}
	d.held = append(d.held, h)
	if _, votes := d.commonest(); votes >= agreeing || len(d.held) >= mostHeld {
		d.release()
	}
}

// commonest finds the shape that most held lines have; of equals, the widest.
func (d *Driver) commonest() (best *reading, votes int) {
	for i := range d.held {
		candidate := &d.held[i]
		if candidate.err != nil {
			continue
		}
		count := 0
		for j := range d.held {
			if d.held[j].err == nil && candidate.reading.sameShape(&d.held[j].reading) {
				count++
			}
		}
		if count > votes || (count == votes && len(candidate.reading.parts) > len(best.parts)) {
			best, votes = &candidate.reading, count
		}
	}
	return best, votes
}

// releaseIfOverdue lets a slow instrument's first lines through. A lone
// "Version: 1.2", or a number amid noise, waits on for better evidence.
func (d *Driver) releaseIfOverdue() {
	if len(d.held) == 0 || d.now-d.held[0].arrived < patience {
		return
	}
	best, votes := d.commonest()
	lone := len(best.parts) == 1 && d.form == 0 && d.now-d.held[0].arrived < lonePatience
	if votes > 1 || (!best.prose && !d.noisy && !lone) {
		d.release()
	}
}

func (d *Driver) release() {
	best, votes := d.commonest()
	held, now := d.held, d.now
	d.held = nil
	if best == nil {
		return
	}
	// One stray line does not overturn a shape already in use, or stand out from noise.
	if votes >= agreeing || (d.form == 0 && (!d.noisy || votes > 1)) {
		d.adopt(best)
		d.agreed = votes > 1
	}
	for i := range held {
		h := &held[i]
		if h.arrived != d.now {
			d.stampBurst()
			d.now = h.arrived
		}
		switch {
		case h.err != nil:
			d.refuse(h.text, h.err)
		case h.doubted && looksCut(h, held[i+1:]):
			d.reject(h.text, whyCut)
		case h.reading.prose && !d.knows(h.reading.parts[0].label) && !h.reading.sameShape(best):
			d.reject(h.text, errText.Error())
		default:
			d.take(h.text, &h.reading)
		}
	}
	if d.now != now {
		d.stampBurst()
		d.now = now
	}
}

const whyCut = "the first line: it may be cut"

// looksCut judges a first line that came after a silence. Such a line is
// nearly always whole, but a radio link can join mid-line long after the port
// opens. It is cut if it is the tail of what the next lines look like.
func looksCut(first *heldLine, later []heldLine) bool {
	var next []*heldLine
	for i := range later {
		if later[i].err == nil && len(next) < 2 {
			next = append(next, &later[i])
		}
	}
	if len(next) == 0 {
		return false
	}
	if first.reading.form == labelled && next[0].reading.form == labelled {
		return isTailOf(first.reading.parts[0].label, next[0].reading.parts)
	}
	own, model := firstWord(first.text), firstWord(next[0].text)
	lost := wholeDigits(model) - wholeDigits(own)
	if len(next) < 2 || lost <= 0 || !bytes.HasPrefix(firstWord(next[1].text), model[:lost]) {
		return false
	}
	if bytes.IndexByte(model, '.') >= 0 && bytes.IndexByte(own, '.') < 0 {
		return true
	}
	mended, _ := instrument.ParseValue(append(bytes.Clone(model[:lost]), own...))
	asSent, second, third := first.reading.parts[0].value.Float(), next[0].reading.parts[0].value.Float(), next[1].reading.parts[0].value.Float()
	return 4*max(math.Abs(mended.Float()-second), math.Abs(third-second)) < math.Abs(asSent-second)
}

func firstWord(line []byte) []byte {
	line = bytes.TrimSpace(line)
	return line[:wordEnd(line, 0)]
}

func wholeDigits(word []byte) int {
	whole, _, _ := bytes.Cut(word, []byte("."))
	return len(whole)
}

func isTailOf(label []byte, parts []part) bool {
	for _, p := range parts {
		if len(p.label) > len(label) && bytes.HasSuffix(p.label, label) {
			return true
		}
	}
	return false
}
