package store

import (
	"cmp"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
)

// MaxBacklog is how many bytes of samples wait in memory for a disk that is
// stalled or full: hours of a 1 kHz torquemeter. Later ones are dropped, as a gap.
const MaxBacklog = 64 << 20

// Writer appends to a recording. Its callers never wait for the disk: entries
// queue, and a goroutine commits them and tries again after a failure.
type Writer struct {
	path   string
	origin Origin
	wake   chan struct{}
	tried  chan struct{}
	done   chan struct{}

	// The goroutine's own.
	db      *sql.DB // nil until the file is made
	running overview
	setting []Entry // the committed fields and setups, which a rescue needs again

	mu       sync.Mutex
	queue    []Entry
	backlog  int
	waiting  time.Time // since when the queue has not been empty
	fault    error
	dropping bool
	dropped  int64
	closing  bool
}

func newWriter(path string, origin Origin) *Writer {
	return &Writer{path: path, origin: origin, wake: make(chan struct{}, 1), tried: make(chan struct{}), done: make(chan struct{})}
}

// Tried is closed once the first entries have been committed, or have failed to be.
func (w *Writer) Tried() <-chan struct{} { return w.tried }

// Path is the recording's file.
func (w *Writer) Path() string { return w.path }

// Append queues entries, to be committed together.
func (w *Writer) Append(entries ...Entry) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.queue) == 0 {
		w.waiting = time.Now()
	}
	for _, entry := range entries {
		if block, ok := entry.(Block); ok && !w.admit(block) {
			continue
		} else if !ok && w.dropping && isChatter(entry) {
			continue
		}
		w.queue = append(w.queue, entry)
	}
	w.signal()
}

func isChatter(entry Entry) bool {
	event, isEvent := entry.(Event)
	_, isCount := entry.(RejectedCount)
	return isCount || isEvent && event.Kind == Rejected
}

func (w *Writer) admit(block Block) bool {
	full := w.backlog+block.Size() > MaxBacklog
	switch {
	case full && !w.dropping:
		w.queue = append(w.queue, Event{block.First, Gap, "disk", "the disk took nothing for too long, and memory ran out"})
	case !full && w.dropping:
		w.queue = append(w.queue, Event{block.First, GapEnd, "disk", ""})
	}
	if w.dropping = full; full {
		w.dropped += int64(block.Samples)
	} else {
		w.backlog += block.Size()
	}
	return !full
}

func (w *Writer) signal() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

// Backlog is the bytes of samples that are not yet on disk.
func (w *Writer) Backlog() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.backlog
}

// Settled reports that all that was appended is on disk.
func (w *Writer) Settled() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.queue) == 0
}

// Dropped is how many samples found no room in memory either.
func (w *Writer) Dropped() int64 {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.dropped
}

// Fault says why samples are not reaching the disk, or is nil.
func (w *Writer) Fault() *Fault {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch {
	case w.fault != nil:
		return &Fault{w.fault, w.dropping}
	case len(w.queue) > 0 && time.Since(w.waiting) > stallAfter:
		return &Fault{errStalled, w.dropping}
	}
	return nil
}

func (w *Writer) run() {
	defer close(w.done)
	tried := sync.OnceFunc(func() { close(w.tried) })
	for range w.wake {
		w.mu.Lock()
		entries, closing := w.queue, w.closing
		w.mu.Unlock()

		// After a failure a little room should be enough to go on with.
		const mostAtOnce = 256
		part := entries[:min(len(entries), mostAtOnce)]
		err := plainly(w.write(part), w.path)

		w.mu.Lock()
		if w.fault = err; err == nil {
			w.settle(len(part))
		}
		more := len(w.queue) > 0
		w.mu.Unlock()
		if tried(); closing && (err != nil || !more) {
			return
		}
		if err != nil {
			if w.db != nil { // the log may be what fills the disk
				_, _ = w.db.Exec("PRAGMA wal_checkpoint(TRUNCATE)")
			}
			time.Sleep(250 * time.Millisecond)
		}
		if more {
			w.signal()
		}
	}
}

func (w *Writer) write(entries []Entry) (err error) {
	if w.db == nil {
		if err := os.MkdirAll(filepath.Dir(w.path), 0o755); err != nil {
			return err
		}
		if err := w.create(false); err != nil {
			return err
		}
	}
	w.running, err = commit(w.db, w.running, entries)
	return err
}

func (w *Writer) settle(committed int) {
	for _, entry := range w.queue[:committed] {
		switch entry := entry.(type) {
		case Block:
			w.backlog -= entry.Size()
		case Field, Change:
			w.setting = append(w.setting, entry)
		}
	}
	w.queue, w.waiting = slices.Delete(w.queue, 0, committed), time.Now()
}

// commit writes all of the entries or none, and returns the overview as it then stands.
func commit(db *sql.DB, before overview, entries []Entry) (overview, error) {
	if len(entries) == 0 {
		return before, nil
	}
	tx, err := db.Begin()
	if err != nil {
		return before, err
	}
	after := before
	after.summary = slices.Clone(before.summary)
	for _, entry := range entries {
		if err := entry.insert(tx, &after); err != nil {
			_ = tx.Rollback() // SQLite may have done so already
			return before, err
		}
	}
	if err := tx.Commit(); err != nil {
		return before, err
	}
	return after, nil
}

// Close commits what is queued and folds the log into the file, so that the one
// file is the whole recording. Its error says what became of samples that are not in it.
func (w *Writer) Close() (err error) {
	w.Append(meta{keyClosed, "yes"})
	w.mu.Lock()
	w.closing = true
	w.signal()
	w.mu.Unlock()
	<-w.done

	if w.db != nil {
		err = fold(w.db)
	}
	var unwritten int64
	for _, entry := range w.queue {
		if block, ok := entry.(Block); ok {
			unwritten += int64(block.Samples)
		}
	}
	if unwritten+w.dropped == 0 && w.db != nil {
		return err
	}
	fate := "the rest is readable"
	if w.db == nil {
		fate = "no file was made"
	}
	if unwritten > 0 {
		if path := w.rescue(); path != "" {
			fate = fmt.Sprintf("%d of them are in %s: copy that to a good disk before the power goes", unwritten, path)
		}
	}
	return fmt.Errorf("%d samples could not be written to %s: %w; %s", unwritten+w.dropped, w.path, cmp.Or(w.fault, errStalled), fate)
}
