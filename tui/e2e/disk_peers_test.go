//go:build linux && peers

package e2e

import (
	"context"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/hanwen/go-fuse/v2/fs"
	"github.com/hanwen/go-fuse/v2/fuse"
)

// card is a FUSE file system that fails as an SD card does. It reads as ever.
type card struct {
	fuse.RawFileSystem
	fault atomic.Int32 // the errno that every change meets
	stall sync.RWMutex // every change waits for it
}

// onCard puts the user's whole home on a card; the ports stay where they are.
func (u *user) onCard() (c *card) {
	root, err := fs.NewLoopbackRoot(u.t.TempDir())
	check(u.t, err)
	c = &card{RawFileSystem: fs.NewNodeFS(root, &fs.Options{})}
	mount := u.path("card")
	check(u.t, os.Mkdir(mount, 0o755))
	server, err := fuse.NewServer(c, mount, &fuse.MountOptions{DisableXAttrs: true, DisabledCapabilities: fuse.CAP_PASSTHROUGH})
	check(u.t, err)
	go server.Serve()
	check(u.t, server.WaitMount())
	u.env = append(u.env, "FIELDGAUGE_HOME="+mount, "TMPDIR="+u.t.TempDir())
	u.t.Cleanup(func() {
		c.fault.Store(0)
		u.try("", "ctl", "quit")
		if !eventually(func() bool { return server.Unmount() == nil }) {
			u.t.Error("the card is still in use")
		}
	})
	return c
}

func (c *card) change(do func() fuse.Status) fuse.Status {
	c.stall.RLock()
	defer c.stall.RUnlock()
	if fault := c.fault.Load(); fault != 0 {
		return fuse.Status(fault)
	}
	return do()
}

func (c *card) Writev(cancel <-chan struct{}, in *fuse.WriteIn, data [][]byte) (n uint32, status fuse.Status) {
	status = c.change(func() fuse.Status { n, status = c.RawFileSystem.Writev(cancel, in, data); return status })
	return n, status
}

func (c *card) Fsync(cancel <-chan struct{}, in *fuse.FsyncIn) fuse.Status {
	return c.change(func() fuse.Status { return c.RawFileSystem.Fsync(cancel, in) })
}

func (c *card) Create(cancel <-chan struct{}, in *fuse.CreateIn, name string, out *fuse.CreateOut) fuse.Status {
	return c.change(func() fuse.Status { return c.RawFileSystem.Create(cancel, in, name, out) })
}

func (c *card) Mkdir(cancel <-chan struct{}, in *fuse.MkdirIn, name string, out *fuse.EntryOut) fuse.Status {
	return c.change(func() fuse.Status { return c.RawFileSystem.Mkdir(cancel, in, name, out) })
}

func (c *card) Mknod(cancel <-chan struct{}, in *fuse.MknodIn, name string, out *fuse.EntryOut) fuse.Status {
	return c.change(func() fuse.Status { return c.RawFileSystem.Mknod(cancel, in, name, out) })
}

// fail makes the card fail, or stall if errno is 0, until mend is called.
func (c *card) fail(ctx context.Context, errno syscall.Errno) (mend func()) {
	if c.fault.Store(int32(errno)); errno != 0 {
		return func() { c.fault.Store(0) }
	}
	c.stall.Lock()
	mend = sync.OnceFunc(c.stall.Unlock)
	context.AfterFunc(ctx, mend)
	return mend
}

var cardFaults = map[string]syscall.Errno{"the disk is full": syscall.ENOSPC, "the disk is read-only": syscall.EROFS, "the disk has stalled": 0}

// seeCounting waits for the counter on the Live pane to rise by a second's worth.
func (c *console) seeCounting() *console {
	c.t.Helper()
	from := c.number(`count[^\d]+(\d+)`)
	c.await("the count to rise", func(screen string) bool {
		match := regexp.MustCompile(`count[^\d]+(\d+)`).FindStringSubmatch(screen)
		if match == nil {
			return false
		}
		count, _ := strconv.ParseFloat(match[1], 64)
		return count > from+100
	})
	return c
}

// motorAndCounter is a rig of a controller and a device that counts at 100 Hz.
func (u *user) motorAndCounter() (rig string, b *board, stop func() int) {
	b, d := u.board(), u.device("ttyUSB0")
	return u.write("rig.toml", "name = \"cab\"\n[[link]]\ndriver = \"lines\"\nbaud = 115200\nport = "+strconv.Quote(d.port)+
		"\n[[link]]\ndriver = \"fg1\"\nport = "+strconv.Quote(b.port)+"\n"), b, d.stream(10*time.Millisecond, func(i int) string { return fmt.Sprintf("wave:%.1f,count:%d", 50*math.Sin(float64(i)/9), i) })
}

// expectCounts fails unless a recording's counter runs from first, with none missing. It returns the next.
func (u *user) expectCounts(path string, first int) int {
	u.t.Helper()
	rows := u.export(path)
	column := strings.Count(strings.SplitN(strings.Join(rows[0], ","), "count", 2)[0], ",")
	for _, row := range rows[1:] {
		if row[column] == strconv.Itoa(first) {
			first++
		} else if row[column] != "" {
			u.t.Fatalf("%s has %s where %d is due", path, row[column], first)
		}
	}
	return first
}

// finish ends the station once the counter has stopped, and checks that its one recording holds every count.
func (u *user) finish(c *console, stop func() int) {
	u.t.Helper()
	sent, path := stop(), u.status().Path
	c.press("x1").see(`count[^\d]+` + strconv.Itoa(sent-1))
	if u.run("ctl", "quit"); u.expectCounts(path, 0) != sent {
		u.t.Errorf("not all of %d counts were kept", sent)
	}
}

func TestPeerACardFailsInMidRun(t *testing.T) {
	for alarm, errno := range cardFaults {
		t.Run(alarm, func(t *testing.T) {
			u := newUser(t)
			card := u.onCard()
			rig, b, stop := u.motorAndCounter()
			c := u.console("--rig", rig, "--record").see("REC").press("2").see("link +reporting").press("a+++1")
			b.awaitDuty(150)

			mend, least := card.fail(t.Context(), errno), time.After(5*time.Second)
			c.press("C") // the console itself now saves a file
			c.see("ALARM +"+alarm, "NOT SAVING").seeCounting()
			<-least
			if !u.status().Motor.Armed {
				t.Errorf("the motor was stopped: %s", u.status().Motor.LastStop)
			}
			c.press(" ")
			b.expectStop()
			if errno == syscall.ENOSPC {
				c.press("x").seeNo("ALARM")
			}
			mend()
			c.see("saving again, and nothing was lost", "REC")
			u.finish(c, stop)
		})
	}
}

func TestPeerACardHasFailedBeforeTheStart(t *testing.T) {
	for alarm, errno := range cardFaults {
		t.Run(alarm, func(t *testing.T) {
			u := newUser(t)
			card := u.onCard()
			rig, _, stop := u.motorAndCounter()
			if errno != 0 { // there is not even room for the station's socket
				card.fail(t.Context(), errno)
			}
			c := u.console("--rig", rig).seeCounting()
			mend := card.fail(t.Context(), errno)
			c.press("r").see("ALARM +"+alarm, "NOT SAVING").seeCounting()
			mend()
			c.see("saving again")
			u.console().see("REC")
			u.finish(c, stop)
		})
	}
}

func TestPeerWhatADeadCardNeverTookIsSavedElsewhere(t *testing.T) {
	u := newUser(t)
	card := u.onCard()
	rig, _, stop := u.motorAndCounter()
	c := u.console("--rig", rig, "--record").seeCounting()
	card.fail(t.Context(), syscall.EROFS)
	c.see("NOT SAVING").seeCounting().press("r").see("not stopped")
	sent, path := stop(), u.status().Path
	c.see(`count[^\d]+` + strconv.Itoa(sent-1))

	_, stderr, status := u.try("", "ctl", "quit")
	rescued := regexp.MustCompile(`of them are in (\S+):`).FindStringSubmatch(stderr)
	if status != 1 || rescued == nil {
		t.Fatalf("exit %d, %s", status, stderr)
	}
	if _, stderr, _ := u.try("", "export", path); strings.Contains(stderr, "damaged") {
		t.Errorf("read from the read-only card: %s", stderr)
	}
	if next := u.expectCounts(rescued[1], u.expectCounts(path, 0)); next != sent {
		t.Errorf("the two files hold %d counts of %d", next, sent)
	}
}
