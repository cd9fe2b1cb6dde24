package store

import (
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"fieldgauge/sessions/home"
)

// MaxBacklog is how many bytes of samples wait in memory for a disk that is
// stalled or full: hours of a 1 kHz torquemeter. Later ones are dropped, as a gap.
const MaxBacklog = 64 << 20

// Writer appends to a recording. Its callers never wait for the disk: entries
// queue, and a goroutine commits them and tries again after a failure.
type Writer struct {
	path    string
	db      *sql.DB
	running overview
	wake    chan struct{}
	done    chan struct{}

	mu       sync.Mutex
	queue    []Entry
	backlog  int
	waiting  time.Time // since when the queue has not been empty
	fault    error
	dropping bool
	dropped  int64
	closing  bool
}

// Origin labels a new recording.
type Origin struct {
	Wall    time.Time
	At      time.Duration // the rig's clock at Wall
	Program string
}

// Create makes a new recording. It replaces a file only if told to.
func Create(path string, overwrite bool, origin Origin) (*Writer, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("cannot record to %s: it is not an ordinary file", path)
	} else if err == nil && overwrite {
		_ = os.Remove(path) // if it stays, the next step says so
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return nil, home.ExistsError{Path: path}
	} else if err != nil {
		return nil, fmt.Errorf("cannot record to %s: %w", path, home.Cause(err))
	}
	_ = file.Close()
	removeLogs(path) // an earlier file's log would be replayed into this one

	w := &Writer{path: path, wake: make(chan struct{}, 1), done: make(chan struct{})}
	if err := w.initialise(origin); err != nil {
		if w.db != nil {
			_ = w.db.Close()
		}
		removeLogs(path)
		_ = os.Remove(path)
		return nil, fmt.Errorf("cannot record to %s: %w", path, plainly(err))
	}
	home.SyncFolder(filepath.Dir(path))
	go w.run()
	return w, nil
}

func removeLogs(path string) {
	for _, suffix := range []string{"-wal", "-shm", "-journal"} {
		_ = os.Remove(path + suffix)
	}
}

// initialise writes the tables into the file itself, ahead of the log, so
// that the file alone is always known for a session.
func (w *Writer) initialise(origin Origin) (err error) {
	if w.db, err = openDatabase(w.path, "_pragma=synchronous(FULL)&_pragma=wal_autocheckpoint(256)"); err != nil {
		return err
	}
	_, err = w.db.Exec(fmt.Sprintf("BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d; %s COMMIT; PRAGMA journal_mode = WAL;",
		applicationID, Version, schema))
	if err != nil {
		return err
	}
	return w.commit([]Entry{
		meta{keyStarted, origin.Wall.Format(time.RFC3339Nano)},
		meta{keyStartedAt, strconv.FormatInt(int64(origin.At), 10)},
		meta{keyProgram, origin.Program},
	})
}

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

// Fault says why samples are not reaching the disk, or is nil.
func (w *Writer) Fault() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	cause := w.fault
	if cause == nil && len(w.queue) > 0 && time.Since(w.waiting) > 2*time.Second {
		cause = errors.New("the disk has stalled")
	}
	switch {
	case cause == nil:
		return nil
	case w.dropping:
		return fmt.Errorf("%w, and memory is full: readings are being lost", cause)
	}
	return fmt.Errorf("%w: readings wait in memory until it takes them", cause)
}

func (w *Writer) run() {
	defer close(w.done)
	for range w.wake {
		w.mu.Lock()
		entries, closing := w.queue, w.closing
		w.mu.Unlock()

		begun := time.Now()
		// After a failure a little room should be enough to go on with.
		const mostAtOnce = 256
		part := entries[:min(len(entries), mostAtOnce)]
		err := w.commit(part)

		w.mu.Lock()
		if w.fault = plainly(err); err == nil {
			w.settle(len(part), begun)
		}
		more := len(w.queue) > 0
		w.mu.Unlock()
		if closing && (err != nil || !more) {
			return
		}
		if err != nil {
			// The log may be what fills the disk.
			_, _ = w.db.Exec("PRAGMA wal_checkpoint(TRUNCATE)")
			time.Sleep(250 * time.Millisecond)
		}
		if more {
			w.signal()
		}
	}
}

func (w *Writer) settle(committed int, begun time.Time) {
	for _, entry := range w.queue[:committed] {
		if block, ok := entry.(Block); ok {
			w.backlog -= block.Size()
		}
	}
	w.queue, w.waiting = slices.Delete(w.queue, 0, committed), begun
}

func (w *Writer) commit(entries []Entry) error {
	if len(entries) == 0 {
		return nil
	}
	tx, err := w.db.Begin()
	if err != nil {
		return err
	}
	running := w.running
	running.summary = slices.Clone(running.summary)
	for _, entry := range entries {
		if err := entry.insert(tx, &running); err != nil {
			_ = tx.Rollback() // SQLite may have done so already
			return err
		}
	}
	if err := tx.Commit(); err != nil {
		return err
	}
	w.running = running
	return nil
}

// Close commits what is queued and folds the log into the file, so that the
// one file is the whole recording. Its error says how many samples were lost.
func (w *Writer) Close() error {
	w.Append(meta{keyClosed, "yes"})
	w.mu.Lock()
	w.closing = true
	w.signal()
	w.mu.Unlock()
	<-w.done

	_, _ = w.db.Exec("PRAGMA busy_timeout = 200; PRAGMA journal_mode = DELETE") // a reader may hold the log; it is then left
	err := w.db.Close()
	lost := w.dropped
	for _, entry := range w.queue {
		if block, ok := entry.(Block); ok {
			lost += int64(block.Samples)
		}
	}
	if lost > 0 {
		return fmt.Errorf("%d samples could not be written to %s: %w; the rest is readable", lost, w.path,
			cmp.Or(w.fault, errors.New("the disk took nothing for too long")))
	}
	return err
}

// plainly puts SQLite's reasons for not writing into an operator's words.
func plainly(err error) error {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	switch failure.Code() & 0xff {
	case sqlite3.SQLITE_FULL:
		return errors.New("the disk is full")
	case sqlite3.SQLITE_READONLY:
		return errors.New("the disk is read-only")
	case sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN:
		return errors.New("the disk refuses to write (full, read-only or failing)")
	}
	return err
}
