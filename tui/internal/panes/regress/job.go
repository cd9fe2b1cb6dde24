package regress

import "time"

// job keeps slow work off the screen's goroutine. Work touches nothing of the
// pane's: it returns a function that does, which poll calls.
type job struct {
	done chan func()
	next func() func() // waits its turn, and makes the running work obsolete
}

func (j *job) busy() bool { return j.done != nil }

// start waits a moment for the work, so that keys typed ahead find a small task done.
func (j *job) start(work func() (finish func())) {
	const moment = 60 * time.Millisecond
	if j.busy() {
		j.next = work
		return
	}
	done := make(chan func(), 1)
	j.done = done
	go func() { done <- work() }()
	select {
	case finish := <-done:
		j.end(finish)
	case <-time.After(moment):
	}
}

func (j *job) poll() {
	select {
	case finish := <-j.done:
		j.end(finish)
	default:
	}
}

func (j *job) end(finish func()) {
	next := j.next
	if j.abandon(); next != nil {
		j.start(next)
	} else {
		finish()
	}
}

// abandon lets the work run out unheeded.
func (j *job) abandon() { *j = job{} }
