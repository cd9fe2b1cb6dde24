package recorder

import (
	"errors"
	"strings"
	"time"

	"fieldgauge/instrument"
	"fieldgauge/instrument/link"
	"fieldgauge/instrument/rig"
	"fieldgauge/instrument/sim"
	"fieldgauge/sessions/live"
	"fieldgauge/sessions/store"
)

func (r *Recorder) newLink(settings rig.Link) (*link.Link, error) {
	driver, err := settings.NewDriver()
	if err != nil {
		return nil, err
	}
	l := &link.Link{Driver: driver, Clock: r.clock}
	name, simulated := strings.CutPrefix(settings.Port, rig.SimPrefix)
	switch {
	case simulated:
		demo, err := sim.Find(name)
		if err != nil {
			return nil, err
		}
		l.Dialer = sim.NewPort(demo, sim.DemoSeed)
	case settings.Port != rig.Stdin:
		l.Dialer = link.NewSerial(link.System{}, settings.Port, settings.Baud, settings.Framing)
	case r.options.Stdin != nil:
		l.Dialer = link.Stream{Name: "standard input", Reader: r.options.Stdin}
	default:
		return nil, errors.New("the console needs its standard input for keys; to read a pipe, use `record --port -`")
	}
	return l, nil
}

// observer takes what one link finds.
type observer struct {
	*Recorder
	link int
}

func (o observer) Declare(field instrument.Field) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.monitor.Declare(rig.LinkField{Link: o.link, Field: field})
	o.journal.declare(rig.LinkField{Link: o.link, Field: field})
}

func (o observer) Samples(batch *instrument.Batch) {
	if writer := o.take(batch); writer != nil {
		// Only a file piped in outruns a healthy disk, and a file can wait.
		for writer.Backlog() > store.MaxBacklog/8 && writer.Fault() == nil {
			time.Sleep(time.Millisecond)
		}
	}
}

func (o observer) take(batch *instrument.Batch) *store.Writer {
	o.mu.Lock()
	defer o.mu.Unlock()
	room, limit := int64(batch.Len()), o.options.StopAfter
	if limit > 0 {
		room = min(room, limit-o.taken)
	}
	samples, rows := batch.Samples(int(room))
	if o.taken += int64(samples); limit > 0 && o.taken == limit {
		o.end()
	}
	now := o.clock.Now()
	for from := 0; from < rows; from += store.MaxBlockSamples {
		o.window.View(batch, from, min(from+store.MaxBlockSamples, rows))
		o.journal.add(o.link, &o.window, o.monitor.Samples(o.link, &o.window, now))
		o.latest = max(o.latest, o.window.Times[o.window.Len()-1])
	}
	return o.journal.writer
}

func (o observer) Heard(frame []byte) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.monitor.Heard(o.link, frame, o.clock.Now())
}

// rejectsPerCommit bounds the rejected frames whose text is recorded. All are counted.
const rejectsPerCommit = 20

func (o observer) Reject(frame []byte, why string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if limit := o.options.StopAfter; limit > 0 && o.taken >= limit {
		return
	}
	now := o.clock.Now()
	o.monitor.Reject(o.link, frame, why, now)
	if o.journal.rejected++; o.rejectRoom > 0 {
		o.rejectRoom--
		o.emit(store.Event{At: now, Kind: store.Rejected, Subject: o.label(), Text: why + store.FrameFollows + live.Escape(frame)})
	}
}

func (o observer) label() string { return o.monitor.Setup().Rig.Links[o.link].Label() }

func (o observer) Notice(text string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	now := o.clock.Now()
	o.monitor.Notice(text, now)
	o.emit(store.Event{At: now, Kind: store.Notice, Subject: o.label(), Text: text})
}

// DeviceTime is the link's concern, and is dealt with before it gets here.
func (observer) DeviceTime(time.Duration) {}

func (o observer) Changed(status link.Status) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.monitor.Changed(o.link, status, o.clock.Now())
	if status.State == link.Ended {
		o.end()
	}
}
