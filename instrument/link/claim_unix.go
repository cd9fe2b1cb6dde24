//go:build unix

package link

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/user"
	"strconv"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// claim is a second descriptor on a port, for what the serial library lacks: a
// lock that binds root too, and a write that gives up.
type claim struct {
	fd     int
	pseudo bool
}

// claim takes the port, unless another program has it. again is for a reconnect.
func (s System) claim(path, device string, again bool) (c claim, advice string, err error) {
	c.pseudo = strings.HasPrefix(device, "/dev/pts/")
	if again && c.pseudo && s.isSomeonesTerminal(device) {
		return c, "", os.ErrNotExist // its number has gone to a new login
	}
	if c.fd, err = unix.Open(path, unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK|unix.O_CLOEXEC, 0); err != nil {
		return c, "", classify(err)
	}
	var rivals []Holder
	for _, h := range s.Holders(path) {
		if h.PID != os.Getpid() && (!c.pseudo || !h.simulates) {
			rivals = append(rivals, h)
		}
	}
	switch {
	case !term.IsTerminal(c.fd):
		err = errNotPort
	case len(rivals) > 0 && (!c.pseudo || isExclusive(c.fd)):
		err = errBusy
	default:
		err = classify(unix.Flock(c.fd, unix.LOCK_EX|unix.LOCK_NB))
	}
	if err != nil {
		c.release()
		return c, "", err
	}
	if len(rivals) > 0 {
		advice = fmt.Sprintf("%s is also open in %s, which may take readings from it", path, rivals[0])
	}
	return c, advice, nil
}

func classify(err error) error {
	switch {
	case errors.Is(err, unix.EBUSY), errors.Is(err, unix.EWOULDBLOCK):
		return errBusy
	case errors.Is(err, unix.EISDIR):
		return errNotPort
	case errors.Is(err, unix.ENXIO), errors.Is(err, unix.ENODEV), errors.Is(err, unix.EIO):
		return os.ErrNotExist
	}
	return err
}

// opened undoes the library's exclusive mode on a pseudo-terminal, where it
// would outlast a crash and shut out the next run.
func (c claim) opened() {
	if c.pseudo {
		_ = unix.IoctlSetInt(c.fd, unix.TIOCNXCL, 0)
	}
}

func (c claim) isPseudo() bool { return c.pseudo }

func (c claim) release() { _ = unix.Close(c.fd) }

func (c claim) write(_ io.Writer, p []byte, timeout time.Duration) error {
	deadline := time.Now().Add(timeout)
	for len(p) > 0 {
		n, err := unix.Write(c.fd, p)
		if err == nil {
			p = p[n:]
			continue
		}
		if !errors.Is(err, unix.EAGAIN) && !errors.Is(err, unix.EINTR) {
			return err
		}
		if time.Now().After(deadline) {
			return errors.New("the device takes no more bytes")
		}
		time.Sleep(time.Millisecond)
	}
	return nil
}

func accessAdvice(path string) string {
	group := "dialout"
	if info, err := os.Stat(path); err == nil {
		if stat, ok := info.Sys().(*syscall.Stat_t); ok {
			if g, err := user.LookupGroupId(strconv.Itoa(int(stat.Gid))); err == nil && stat.Gid != 0 {
				group = g.Name
			}
		}
	}
	return fmt.Sprintf("join the group %s (sudo usermod -aG %s $USER), then log in again", group, group)
}

func deviceNumber(path string) (uint64, bool) {
	var stat unix.Stat_t
	err := unix.Stat(path, &stat)
	return uint64(stat.Rdev), err == nil //nolint:unconvert // Rdev is narrower on some systems
}
