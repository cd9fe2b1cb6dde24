//go:build linux

package e2e

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/sys/unix"
)

// Keys, as a terminal sends them.
const (
	enter = "\r"
	esc   = "\x1b"
	up    = "\x1b[A"
	down  = "\x1b[B"
	right = "\x1b[C"
	end   = "\x1b[F"
)

// console is the real binary in a terminal emulator.
type console struct {
	t      testing.TB
	cmd    *exec.Cmd
	tty    *os.File
	exited chan struct{}
	frozen atomic.Bool // nothing is read or answered, as on a dead link

	mu       sync.Mutex
	emulator *vt.Emulator
	output   bytes.Buffer
	text     string // the screen, or "" once it has changed; reading it at each poll starves the test's devices
}

func (u *user) console(args ...string) *console { return u.terminal(u.command(args...)) }

func (u *user) terminal(cmd *exec.Cmd) *console {
	c := &console{t: u.t, cmd: cmd, emulator: vt.NewEmulator(80, 24), exited: make(chan struct{})}
	tty, err := pty.StartWithSize(c.cmd, &pty.Winsize{Cols: 80, Rows: 24})
	check(u.t, err)
	c.tty = pollable(u.t, tty)
	go func() {
		_ = c.cmd.Wait()
		close(c.exited)
	}()
	go func() {
		for buffer := make([]byte, 256); ; {
			n, err := c.emulator.Read(buffer)
			if err != nil {
				return
			}
			_, _ = c.tty.Write(buffer[:n])
		}
	}()
	go c.watch()
	u.t.Cleanup(func() {
		c.frozen.Store(false)
		c.kill()
		_ = c.tty.Close()
	})
	return c
}

func (c *console) watch() {
	for buffer := make([]byte, 16<<10); ; {
		n, err := c.tty.Read(buffer)
		if err != nil {
			return
		}
		for c.frozen.Load() {
			time.Sleep(5 * time.Millisecond)
		}
		c.mu.Lock()
		c.output.Write(buffer[:n])
		_, _ = c.emulator.Write(buffer[:n])
		c.text = ""
		c.mu.Unlock()
	}
}

func (c *console) kill() {
	_ = c.cmd.Process.Kill()
	<-c.exited
}

func (c *console) screen() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.text == "" {
		c.text = c.emulator.String()
	}
	return c.text
}

// sent is every byte that the terminal has been sent.
func (c *console) sent() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.output.String()
}

func (c *console) press(keys ...string) *console {
	_, err := io.WriteString(c.tty, strings.Join(keys, ""))
	check(c.t, err)
	return c
}

// see waits for each pattern to be on the screen, all at once.
func (c *console) see(patterns ...string) *console {
	c.t.Helper()
	c.await(strings.Join(patterns, " and "), func(screen string) bool {
		for _, pattern := range patterns {
			if !regexp.MustCompile(pattern).MatchString(screen) {
				return false
			}
		}
		return true
	})
	return c
}

func (c *console) seeNo(pattern string) *console {
	c.t.Helper()
	c.await("no "+pattern, func(screen string) bool { return !regexp.MustCompile(pattern).MatchString(screen) })
	return c
}

// number waits for a pattern, and returns the number in its first group.
func (c *console) number(pattern string) (number float64) {
	c.t.Helper()
	c.await(pattern, func(screen string) bool {
		var err error
		match := regexp.MustCompile(pattern).FindStringSubmatch(screen)
		if match != nil {
			number, err = strconv.ParseFloat(match[1], 64)
		}
		return match != nil && err == nil
	})
	return number
}

func (c *console) await(what string, done func(screen string) bool) {
	c.t.Helper()
	if !eventually(func() bool { return done(c.screen()) }) {
		c.t.Fatalf("gave up waiting for %s:\n%s", what, c.screen())
	}
}

func (c *console) resize(w, h int) *console {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.emulator.Resize(w, h)
	c.text = ""
	raw, err := c.tty.SyscallConn()
	check(c.t, err)
	check(c.t, raw.Control(func(fd uintptr) {
		check(c.t, unix.IoctlSetWinsize(int(fd), unix.TIOCSWINSZ, &unix.Winsize{Col: uint16(w), Row: uint16(h)}))
	}))
	return c
}

func (c *console) exitStatus() int {
	c.t.Helper()
	select {
	case <-c.exited:
	case <-time.After(patience):
		c.t.Fatalf("it did not exit:\n%s", c.screen())
	}
	return c.cmd.ProcessState.ExitCode()
}
