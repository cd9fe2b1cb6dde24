package station

import (
	"bufio"
	"cmp"
	"context"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"

	"fieldgauge/instrument/link"
	"fieldgauge/sessions/home"
	"fieldgauge/sessions/live"
	"fieldgauge/sessions/recorder"
)

// Station serves one rig to any number of consoles.
type Station struct {
	home    home.Home
	version string
	stop    context.CancelFunc
	closed  chan struct{} // once the recording is safe
	failure error         // of closing it

	opening sync.Mutex // held while the rig changes
	running atomic.Pointer[recorder.Recorder]

	mu    sync.Mutex
	seats map[*seat]bool
	view  View
}

// ErrRunning says that the user has a station already.
var ErrRunning = errors.New("a station is running already")

// firstConsoleWait is how long a new station waits for the console that started it.
const firstConsoleWait = 10 * time.Second

// Serve runs a station until ctx ends, it is told to quit, or it has neither a
// console nor a recording.
func Serve(ctx context.Context, h home.Home, version string) error {
	if err := makeRunFolder(h); err != nil {
		return err
	}
	// The lock dies with its process, so whoever holds it may clear a stale socket.
	lock := flock.New(filepath.Join(h.Run, "station.lock"))
	if locked, err := lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return ErrRunning
	}
	defer lock.Close()
	listener, err := listen(h)
	if err != nil {
		return err
	}

	s := &Station{home: h, version: version, closed: make(chan struct{}), seats: map[*seat]bool{}}
	ctx, s.stop = context.WithCancel(ctx)
	go s.watchIdle(ctx)
	context.AfterFunc(ctx, func() { _ = listener.Close() })
	var serving sync.WaitGroup
	for ctx.Err() == nil {
		conn, err := listener.Accept()
		if err != nil {
			time.Sleep(5 * time.Millisecond) // out of descriptors, or closing
			continue
		}
		serving.Go(func() { s.serve(ctx, conn) })
	}

	s.stopMotor("the station ended")
	_ = os.Remove(socketPath(h))
	s.opening.Lock()
	if r := s.running.Load(); r != nil {
		s.failure = r.Close()
	}
	s.opening.Unlock()
	_ = lock.Close() // before `ctl quit` returns, so that a new station can start at once
	close(s.closed)
	serving.Wait()
	return s.failure
}

// watchIdle ends a station that no console came to, or whose unattended motor has stopped.
func (s *Station) watchIdle(ctx context.Context) {
	for ticks := time.Tick(firstConsoleWait); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			s.endIfIdle()
		}
	}
}

func (s *Station) endIfIdle() {
	r := s.running.Load()
	busy := r != nil && (r.Recording().Path != "" || r.Motor().Armed)
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.seats) == 0 && !busy {
		s.stop()
	}
}

func (s *Station) serve(ctx context.Context, conn net.Conn) {
	defer conn.Close()
	reader := bufio.NewReader(conn)
	var hello greeting
	_ = conn.SetReadDeadline(time.Now().Add(2 * time.Second))
	if line, err := reader.ReadSlice('\n'); err != nil || json.Unmarshal(line, &hello) != nil {
		return
	}
	_ = conn.SetReadDeadline(time.Time{})

	if hello.Purpose == forStop { // ahead of all else
		s.stopMotor(cmp.Or(hello.Reason, "ctl stop"))
	}
	var refusal error
	status, own := s.status(), &seat{}
	switch hello.Purpose {
	case forStatus, forStop:
	case forQuit:
		s.stop()
		<-s.closed
		refusal = s.failure
	case forConsole:
		if refusal = s.admit(ctx, hello, own); errors.Is(refusal, context.Canceled) {
			return // the console will start another station
		} else if refusal == nil {
			defer s.dismiss(own)
			defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
		}
	default:
		refusal = fmt.Errorf("the station, version %s, cannot do %q", s.version, hello.Purpose)
	}
	response := answer{Status: status}
	if refusal != nil {
		response.Error = refusal.Error()
	}
	if json.NewEncoder(conn).Encode(response) == nil && refusal == nil && hello.Purpose == forConsole {
		s.converse(own, gob.NewDecoder(reader), gob.NewEncoder(conn))
	}
}

func (s *Station) admit(ctx context.Context, hello greeting, own *seat) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case ctx.Err() != nil:
		return context.Canceled
	case hello.Version != s.version:
		return fmt.Errorf("the station is version %s and this console is %s; when its recording may end, run `fieldgauge ctl quit` and start again",
			s.version, hello.Version)
	case len(s.seats) == MaxConsoles:
		return fmt.Errorf("the station has %d consoles, which is its limit; quit one of them", MaxConsoles)
	}
	s.seats[own] = true
	return nil
}

func (s *Station) dismiss(own *seat) {
	s.mu.Lock()
	delete(s.seats, own)
	last := len(s.seats) == 0
	s.mu.Unlock()
	if r := s.running.Load(); r != nil && r.Motor().Armed {
		if own.driving {
			r.StopMotor("ctl duty ended")
		} else if last && !r.Setup().Rig.Unattended {
			r.StopMotor("the last console left")
		}
	}
	s.endIfIdle()
}

func (s *Station) setView(view View) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.view = view
}

// converse answers a console's calls. Only this goroutine ever waits for it.
func (s *Station) converse(own *seat, in *gob.Decoder, out *gob.Encoder) {
	s.mu.Lock()
	view := s.view
	s.mu.Unlock()
	for err := out.Encode(view); err == nil; {
		var c call
		var r reply
		if in.Decode(&c) != nil {
			return
		}
		if c.Watching {
			s.mu.Lock()
			own.heard = time.Now().Add(-c.Silence)
			s.mu.Unlock()
		}
		if c.Command != nil {
			if r.Message, err = c.Command.run(s); err != nil {
				r.Error = err.Error()
			} else if act, ok := c.Command.(Act); ok && act.Deed == Run {
				own.driving = true
			}
		} else if running := s.running.Load(); running != nil {
			if !own.driving {
				s.setView(c.View)
			}
			r.Frame = running.Frame(c.Request)
		}
		err = out.Encode(r)
	}
}

func (s *Station) status() Status {
	s.mu.Lock()
	status := Status{PID: os.Getpid(), Version: s.version, Consoles: len(s.seats), Links: []LinkStatus{}, Alarms: []string{}}
	s.mu.Unlock()
	r := s.running.Load()
	if r == nil {
		return status
	}
	frame := r.Frame(live.Request{})
	status.Rig, status.Path, status.Recording = frame.Rig, frame.Recording.Path, frame.Recording.Path != ""
	for _, l := range frame.Links {
		status.Samples, status.Rejected = status.Samples+l.Samples, status.Rejected+l.Rejected
		status.Links = append(status.Links, LinkStatus{l.Port, l.State == link.Up, l.Driver, l.Baud, l.Rate, cmp.Or(l.Cause, l.Advice)})
	}
	if status.Recording {
		status.Samples = frame.Recording.Samples
	}
	if m := frame.Motor; m.Present {
		status.Motor = &MotorStatus{m.Armed, m.Mode.String(), 100 * m.Sent, nil, m.LastStop}
		if !math.IsNaN(m.Reported) {
			status.Motor.Reported = new(100 * m.Reported)
		}
	}
	for _, alarm := range frame.Alarms {
		status.Alarms = append(status.Alarms, alarm.Text)
	}
	return status
}
