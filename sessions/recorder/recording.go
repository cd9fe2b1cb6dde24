package recorder

import (
	"context"
	"fmt"
	"time"

	"fieldgauge/sessions/live"
	"fieldgauge/sessions/store"
)

// commitEvery leaves half a second for the disk, so that a crash loses under one.
const commitEvery = 400 * time.Millisecond

// Record starts a recording, with the last minute in it. It fails if the file cannot be made.
func (r *Recorder) Record(path string, overwrite bool) error {
	_, err := r.attach(func(origin store.Origin) (*store.Writer, error) { return store.Create(path, overwrite, origin) })
	return err
}

// RecordAnyway is Record for a rig in the field: if the disk is full, read-only
// or stalled, there is an alarm, and samples wait in memory until it recovers.
func (r *Recorder) RecordAnyway(path string) error {
	writer, err := r.attach(func(origin store.Origin) (*store.Writer, error) { return store.Begin(path, origin), nil })
	if err != nil {
		return err
	}
	select {
	case <-writer.Tried():
	case <-time.After(commitEvery):
	}
	return nil
}

func (r *Recorder) attach(open func(store.Origin) (*store.Writer, error)) (*store.Writer, error) {
	r.switching.Lock()
	defer r.switching.Unlock()
	if current := r.Recording().Path; current != "" {
		return nil, fmt.Errorf("already recording to %s", current)
	}
	asked := r.clock.Now()
	writer, err := open(store.Origin{Wall: time.Now(), At: asked, Program: r.options.Program})
	if err != nil {
		return nil, err
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.emit(store.Event{At: asked, Kind: store.RecordKey})
	r.journal.attach(writer, asked)
	return writer, nil
}

// StopRecording closes the recording, if there is one, and says what it held.
func (r *Recorder) StopRecording() (live.Recording, error) {
	r.switching.Lock()
	defer r.switching.Unlock()
	r.mu.Lock()
	now, recording, writer := r.clock.Now(), r.recording(), r.journal.writer
	r.watchDisk(now)
	r.journal.flush(now)
	r.journal.writer, r.outage = nil, outage{}
	r.monitor.Clear(diskAlarm, now)
	r.mu.Unlock()
	if writer == nil {
		return recording, nil
	}
	return recording, writer.Close()
}

// Recording is how the recording stands.
func (r *Recorder) Recording() live.Recording {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.recording()
}

func (r *Recorder) recording() live.Recording {
	writer := r.journal.writer
	if writer == nil {
		return live.Recording{}
	}
	recording := live.Recording{Path: writer.Path(), Samples: r.journal.samples}
	if recording.Samples > 0 {
		recording.Length = max(r.clock.Now(), r.latest) - r.journal.first
	}
	if fault := writer.Fault(); fault != nil {
		recording.Fault = fault.Error()
	}
	return recording
}

// keepCommitting rests while nothing comes, but for a look at the wall clock now and then.
func (r *Recorder) keepCommitting(ctx context.Context) {
	const longestRest = 5 * time.Second
	ticker := time.NewTicker(commitEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-r.stirred:
			ticker.Reset(commitEvery)
		case <-ticker.C:
			if resting := r.commit(); resting {
				ticker.Reset(longestRest)
			}
		}
	}
}

func (r *Recorder) stir() {
	if r.resting {
		r.resting = false
		select {
		case r.stirred <- struct{}{}:
		default:
		}
	}
}

func (r *Recorder) commit() (resting bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	now := r.clock.Now()
	r.watchDisk(now)
	r.watchWallClock(now)
	flushed := r.journal.flush(now)
	r.rejectRoom = rejectsPerCommit
	r.resting = !flushed && (r.journal.writer == nil || r.journal.writer.Settled())
	return r.resting
}

const diskAlarm = "disk"

// outage is a time in which the disk takes nothing.
type outage struct {
	cause   error // nil if there is none now
	dropped int64 // samples lost in earlier ones
}

func (r *Recorder) watchDisk(now time.Duration) {
	writer := r.journal.writer
	if writer == nil {
		return
	}
	if fault := writer.Fault(); fault != nil {
		r.outage.cause = fault.Cause
		r.monitor.Raise(diskAlarm, fault.Error(), now)
	} else if r.outage.cause != nil {
		// The alarm stays until it is acknowledged, and must not tell of a fault that is over.
		dropped, lost := writer.Dropped(), "nothing was lost"
		if dropped > r.outage.dropped {
			lost = fmt.Sprintf("%d samples were lost", dropped-r.outage.dropped)
		}
		r.monitor.Raise(diskAlarm, fmt.Sprintf("saving again, and %s (%v)", lost, r.outage.cause), now)
		r.monitor.Clear(diskAlarm, now)
		r.outage = outage{dropped: dropped}
	}
}

// watchWallClock notes when the date is set, as a Pi's is on finding a network.
// No sample's time moves, but the note lets the run be dated afterwards.
func (r *Recorder) watchWallClock(now time.Duration) {
	before := r.wall
	if r.wall = time.Now(); before.IsZero() {
		return
	}
	// Round(0) drops the monotonic reading.
	if jump := r.wall.Round(0).Sub(before.Round(0)) - r.wall.Sub(before); jump.Abs() > 2*time.Second {
		text := "the computer's clock was set to " + r.wall.Format("2006-01-02 15:04:05 -07:00") + "; the readings' times are not affected"
		r.monitor.Notice(text, now)
		r.emit(store.Event{At: now, Kind: store.Notice, Subject: "clock", Text: text})
	}
}
