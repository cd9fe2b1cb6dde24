package sessions

import "context"

// job keeps disk work and analysis off the screen's goroutine. Its work runs
// one piece at a time, so the pieces may share a store.Session. Work touches
// nothing else of the pane's: it posts functions that do, which poll calls.
type job struct {
	cancel  context.CancelFunc
	posted  chan func()
	ended   chan struct{} // closed when the latest work has returned
	waiting int           // pieces of work whose end has not been polled
}

type work func(ctx context.Context, post func(func()))

func (j *job) busy() bool { return j.waiting > 0 }

// start cancels the work in hand, and begins another.
func (j *job) start(w work) {
	j.stop()
	ctx, cancel := context.WithCancel(context.Background())
	j.cancel = cancel
	j.run(ctx, w)
}

// then adds work that is never cancelled, to follow what is in hand.
func (j *job) then(w work) { j.run(context.Background(), w) }

func (j *job) run(ctx context.Context, w work) {
	if j.posted == nil {
		j.posted = make(chan func(), 256)
	}
	before, ended, posted := j.ended, make(chan struct{}), j.posted
	j.ended = ended
	j.waiting++
	post := func(apply func()) {
		select {
		case posted <- apply:
		case <-ctx.Done():
		}
	}
	go func() {
		defer close(ended)
		if before != nil {
			<-before
		}
		if ctx.Err() == nil {
			w(ctx, post)
		}
		post(func() { j.waiting-- })
	}()
}

// stop cancels the work in hand. Nothing more of it reaches the pane.
func (j *job) stop() {
	if j.cancel != nil {
		j.cancel()
	}
	j.cancel, j.posted, j.waiting = nil, nil, 0
}

func (j *job) poll() {
	for {
		select {
		case apply := <-j.posted:
			apply()
		default:
			return
		}
	}
}
