//go:build linux && peers && amd64

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"fieldgauge/sessions/station"
)

// Go reads the clock without the C library, where libfaketime works; but under
// qemu its system calls pass through that library.
func TestPeerTheWallClockJumps(t *testing.T) {
	u := newUser(t)
	d := u.device("ttyUSB0")
	setClock := func(days int) { check(t, os.Rename(u.write("next", fmt.Sprintf("%+dd\n", days)), u.path("clock"))) }
	setClock(-3650)
	cmd := exec.Command("qemu-x86_64", binary, "serve", "--rig", u.linesRig(d.port))
	cmd.Env = u.command().Env
	cmd.Env = append(cmd.Env, "LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1", "FAKETIME_TIMESTAMP_FILE="+u.path("clock"),
		"FAKETIME_CACHE_DURATION=1", "FAKETIME_DONT_FAKE_MONOTONIC=1")
	cmd.Stderr = t.Output()
	u.serve(cmd)
	start, stop := time.Now(), d.stream(10*time.Millisecond, strconv.Itoa)
	c := u.console().see("REC")
	for _, days := range []int{0, -400} {
		setClock(days)
		c.see("clock was set to " + time.Now().AddDate(0, 0, days).Format("2006")).seeNo("STALE")
	}
	sent := stop()
	u.awaitStatus("all has arrived", func(s station.Status) bool { return s.Samples == int64(sent) && len(s.Alarms) == 0 })
	took := time.Since(start)
	u.run("ctl", "quit")

	rows, last := u.export("1"), -1.0
	for _, row := range rows[1:] {
		at, _ := strconv.ParseFloat(row[0], 64)
		if at <= last || at > took.Seconds()+1 {
			t.Fatalf("%v s follows %v s, in a run of %v", at, last, took)
		}
		last = at
	}
	if events := u.run("export", "1", "--events"); expectCount(t, rows) != sent || strings.Count(events, "notice,clock") != 2 {
		t.Errorf("%d rows of %d, and the events\n%s", len(rows)-1, sent, events)
	}
}
