// Package lines reads instruments that print one sample a line: bare or
// labelled numbers, with or without a header.
//
// It follows the Arduino Serial Plotter's protocol (arduino/Arduino,
// ArduinoSerialPlotterProtocol.md), Teleplot's README (nesnes/teleplot) and the
// OpenScale firmware (sparkfun/OpenScale).
package lines

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"fieldgauge/calc/units"
	"fieldgauge/instrument"
)

// Options are a rig's settings for the driver.
type Options struct {
	Fields    []string      // names for bare numbers, in their order
	TimeField string        // the field that holds the device's clock
	Tick      time.Duration // one count of it; by default its header's unit, else 1 ms
}

// Driver is the lines driver.
type Driver struct {
	options Options
	sink    instrument.Sink
	now     time.Duration

	// What has been learnt of the stream.
	form        form
	width       int
	taken       int  // lines taken in this shape
	agreed      bool // more than one line stood for the shape when it was adopted
	established bool // some shape has lasted
	fields      []instrument.Field
	unitTexts   [instrument.MaxFields]string
	layout      []int // the field of each bare number
	labels      map[string]int
	suspects    map[string]int

	held     []heldLine
	lastText string   // the latest line, if it was text: it may turn out to be a header
	opening  []string // the text before that, until the numbers have names
	noisy    bool     // binary noise has come, and no reading since

	clockField int
	clock      instrument.DeviceClock
	teleplot   [instrument.MaxFields]instrument.Value // each name's latest stamp
	spreader   instrument.Spreader
	latest     time.Duration
	deviceTime bool // the batch's last row has the device's time

	reading   reading
	row       []instrument.Value
	batch     instrument.Batch
	unstamped int // rows at the batch's end that have no time yet
	shown     int // lines passed to the raw view in this burst
}

// New returns a driver that knows nothing of its stream yet.
func New(options Options) *Driver {
	d := &Driver{options: options, labels: map[string]int{}, suspects: map[string]int{}, clockField: -1}
	if d.clock.Tick = options.Tick; options.Tick == 0 {
		d.clock.Tick = time.Millisecond
	}
	return d
}

func tickOf(unit units.Unit) time.Duration { return instrument.Seconds(unit.ToSI(1)) }

// Run implements instrument.Driver.
func (d *Driver) Run(ctx context.Context, wire instrument.Wire, sink instrument.Sink) error {
	d.sink, d.taken, d.noisy = sink, min(d.taken, 1), false
	d.clock.Reconnected()
	opened, first, running := wire.Now(), !wire.FromStart(), false
	line := func(text []byte) {
		if first && running && d.reading.parse(text) == nil {
			d.reject(text, whyCut)
		} else {
			d.line(text, first)
		}
		first = false
	}
	tooLong := func(text []byte) {
		d.reject(text, fmt.Sprintf("no line end within %d bytes", instrument.MaxLine))
		first = false
	}

	var splitter instrument.Splitter
	var err error
	buffer := make([]byte, 64<<10)
	for heard := false; err == nil; {
		wait := patience
		if len(d.held) > 0 {
			wait /= 2
		}
		var n int
		n, err = wire.Read(buffer, wait)
		d.now, d.shown = wire.Now(), 0
		if n > 0 && !heard {
			heard, running = true, d.now-opened < quietOpen
			first = first && buffer[0] != '\n' && buffer[0] != '\r'
		}
		splitter.Split(buffer[:n], line, tooLong)
		d.releaseIfOverdue()
		d.flush()
		if err == nil {
			err = ctx.Err()
		}
	}

	if rest := splitter.Rest(); len(rest) > 0 && errors.Is(err, io.EOF) && wire.FromStart() {
		d.line(rest, false)
	} else if len(rest) > 0 && ctx.Err() == nil {
		d.reject(rest, "the link broke in the middle of this line")
	}
	d.release()
	d.forgetText()
	d.flush()
	return err
}

func (d *Driver) line(text []byte, doubted bool) {
	if d.taken < agreeing {
		d.hold(text, doubted)
	} else if err := d.reading.parse(text); err != nil {
		d.refuse(text, err)
	} else {
		d.take(text, &d.reading)
	}
}

// refuse deals with a line that holds no reading. Text is kept until the next
// line shows whether it was a header.
func (d *Driver) refuse(text []byte, err error) {
	if skipBlanks(text, 0) == len(text) {
		return
	}
	if errors.Is(err, errText) || errors.Is(err, errNoValue) && text[len(text)-1] == ':' {
		d.forgetText()
		d.lastText = string(text)
		return
	}
	d.noisy = d.noisy || errors.Is(err, errBinary)
	d.reject(text, err.Error())
}

func (d *Driver) reject(text []byte, why string) {
	d.forgetText()
	d.sink.Reject(text, why)
}

func (d *Driver) forgetText() {
	if d.lastText != "" {
		d.sink.Reject([]byte(d.lastText), errText.Error())
		if d.layout == nil {
			d.opening = append(d.opening[max(0, len(d.opening)-7):], d.lastText)
		}
		d.lastText = ""
	}
}

// take turns a parsed line into a sample, if it fits the stream.
func (d *Driver) take(text []byte, r *reading) {
	if err := d.place(r); err != nil {
		d.reject(text, err.Error())
		return
	}
	d.forgetText()
	if d.taken, d.noisy = min(d.taken+1, agreeing), false; d.taken == agreeing && !d.established {
		d.established = true
		d.checkOptions()
	}
	const rawViewLines = 32
	if r.flawed {
		d.sink.Reject(text, "a value is empty, nan, inf or ovf")
	} else if d.shown++; d.shown <= rawViewLines {
		d.sink.Heard(text)
	}
}

func (d *Driver) place(r *reading) error {
	switch {
	case d.form == 0:
		return errors.New("a number amid noise")
	case r.form != d.form:
		return fmt.Errorf("%v, in a stream of %v", r.form, d.form)
	case r.form == teleplot:
		return d.placeTeleplot(r)
	case r.form != labelled && len(r.parts) != d.width:
		return fmt.Errorf("its values number %d, not %d", len(r.parts), d.width)
	case r.form != bare:
		if err := d.admit(r); err != nil {
			return err
		}
	case d.layout == nil || d.lastText != "":
		if err := d.layOut(r); err != nil {
			return err
		}
	}
	d.row = d.row[:0]
	for i := range r.parts {
		if err := d.put(r, i); err != nil {
			return err
		}
	}
	if d.clockField < 0 {
		d.add(instrument.Missing)
		return nil
	}
	if d.clockField >= len(d.row) || !d.row[d.clockField].IsNumber() {
		return fmt.Errorf("its time, %s, is missing", d.fields[d.clockField].Name)
	}
	d.add(d.row[d.clockField])
	return nil
}

// put sets part i of a line in its place in the row.
func (d *Driver) put(r *reading, i int) (err error) {
	var field int
	p := &r.parts[i]
	if r.form == bare {
		field = d.layout[i]
	} else if field, err = d.fieldFor(*p, i+1); err != nil {
		return err
	}
	if len(p.unit) > 0 {
		if err := d.checkUnit(*p, field); err != nil {
			return err
		}
	}
	for len(d.row) <= field {
		d.row = append(d.row, instrument.Missing)
	}
	d.row[field] = p.value
	return nil
}

func (d *Driver) placeTeleplot(r *reading) error {
	for i, p := range r.parts {
		d.row = d.row[:0]
		if err := d.put(r, i); err != nil {
			return err
		}
		if !p.stamped {
			d.add(instrument.Missing)
			continue
		}
		// Names are stamped apart, so time has gone back only if this name's has.
		field := len(d.row) - 1
		if p.stamp.Float() < d.teleplot[field].Float() {
			clear(d.teleplot[:])
		}
		d.teleplot[field] = p.stamp
		for _, other := range d.teleplot[:len(d.fields)] {
			if other.Float() > p.stamp.Float() {
				p.stamp = other
			}
		}
		d.add(p.stamp)
	}
	return nil
}

// add appends the row, at the device's count if that is a number.
func (d *Driver) add(count instrument.Value) {
	if !count.IsNumber() {
		d.batch.Add(0, d.row...)
		d.unstamped++
		return
	}
	d.stampBurst()
	at, restarted := d.clock.Stamp(count.Float(), max(d.now, d.latest))
	if restarted {
		d.sink.Notice("the device's clock started again: it has rebooted")
	}
	d.latest, d.deviceTime = max(at, d.latest), true
	d.batch.Add(d.latest, d.row...)
}

func (d *Driver) stampBurst() {
	if d.unstamped == 0 {
		return
	}
	times := d.batch.Times[d.batch.Len()-d.unstamped:]
	d.spreader.Spread(times, d.now)
	for i := 0; i < len(times) && times[i] < d.latest; i++ {
		times[i] = d.latest
	}
	d.latest, d.unstamped, d.deviceTime = times[len(times)-1], 0, false
}

func (d *Driver) flush() {
	if d.stampBurst(); d.batch.Len() == 0 {
		return
	}
	if d.deviceTime {
		d.sink.DeviceTime(d.latest)
	}
	d.sink.Samples(&d.batch)
	d.batch.Reset()
}
