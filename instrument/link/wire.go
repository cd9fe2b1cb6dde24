package link

import (
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"fieldgauge/instrument"
)

// Bauds are the rates tried when none is given, the likeliest first.
var Bauds = []int{115200, 9600, 57600, 38400, 19200, 230400, 250000, 460800, 500000, 921600, 1000000, 2000000, 74880, 4800, 2400, 1200}

// wire stands between a connection and its driver. Seeing both the bytes that
// go in and the samples that come out, it can tell when the baud rate is wrong.
type wire struct {
	Observer
	link *Link
	conn Conn

	lastRead     time.Time
	wrote        atomic.Bool
	clockDoubted bool

	// Since the last sample or change of rate.
	since        time.Time
	bytes, noise int
	proven       bool // a sample has come at this rate
	garbled      bool
}

func newWire(l *Link, observer Observer) *wire {
	return &wire{Observer: observer, link: l, conn: l.conn}
}

func (w *wire) Now() time.Duration { return w.link.Clock.Now() }

func (w *wire) DeviceTime(at time.Duration) {
	if !w.link.Clock.follow(w.link, at) && !w.FromStart() && !w.clockDoubted {
		w.clockDoubted = true
		w.Notice("the device's clock runs far from the host's: check time_unit in the rig")
	}
}

func (w *wire) FromStart() bool {
	_, whole := w.conn.(*stream)
	return whole
}

func (w *wire) Write(p []byte) error {
	w.wrote.Store(true)
	return w.conn.Write(p)
}

// gather is how long a trickle of bytes is left to collect. Waking for each
// line of a 1 kHz stream would cost more than all else that the station does.
const gather = 16 * time.Millisecond

func (w *wire) Read(p []byte, wait time.Duration) (int, error) {
	if !w.wrote.Swap(false) { // a reply is wanted as soon as it comes
		time.Sleep(min(wait, time.Until(w.lastRead.Add(gather))))
	}
	n, err := w.conn.Read(p, wait)
	const trickle = 1024
	if w.lastRead = (time.Time{}); n > 0 && n < trickle && !w.FromStart() {
		w.lastRead = time.Now()
	}
	w.judge(p[:n])
	return n, err
}

func (w *wire) Samples(batch *instrument.Batch) {
	w.bytes, w.noise, w.proven = 0, 0, true
	if w.garbled {
		w.garbled = false
		w.advise("")
	}
	w.Observer.Samples(batch)
}

// judge looks for what a wrong rate makes of text: mostly NULs and high bytes.
func (w *wire) judge(data []byte) {
	port, isSerial := w.conn.(*serialConn)
	if !isSerial || len(data) == 0 {
		return
	}
	if w.bytes == 0 {
		w.since = time.Now()
	}
	for _, c := range data[:min(len(data), 64)] {
		if w.bytes++; c >= 0x7f || (c < ' ' && c != '\r' && c != '\n' && c != '\t') {
			w.noise++
		}
	}
	// A boot loader's burst at another rate is over sooner than this.
	if w.bytes < 12 || time.Since(w.since) < 300*time.Millisecond {
		return
	}
	garbled := 4*w.noise > w.bytes
	w.bytes, w.noise = 0, 0
	if !garbled {
		return
	}
	w.garbled = true
	baud := w.link.status.Baud
	if !port.dialer.hunts || w.proven {
		w.advise(fmt.Sprintf("only noise arrives at %d baud: the baud rate looks wrong; leave out --baud to search for it", baud))
		return
	}
	next := Bauds[(slices.Index(Bauds, baud)+1)%len(Bauds)]
	w.link.status.Baud = next
	if err := port.setBaud(next); err != nil {
		w.advise(fmt.Sprintf("this adapter cannot run at %d baud", next))
		return
	}
	w.advise(fmt.Sprintf("the baud rate looks wrong: noise at %d, trying %d", baud, next))
}

func (w *wire) advise(advice string) {
	if advice != w.link.status.Advice {
		w.link.status.Advice = advice
		w.Changed(w.link.status)
	}
}
