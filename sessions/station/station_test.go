package station_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"fieldgauge/instrument/rig"
	"fieldgauge/sessions/home"
	"fieldgauge/sessions/station"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAStationsLife(t *testing.T) {
	h := home.At(filepath.Join(t.TempDir(), strings.Repeat("deep", 30))) // too long for a socket's address
	ended := make(chan error, 1)
	go func() { ended <- station.Serve(t.Context(), h, "v1") }()
	first, err := station.Attach(h, "v1")
	for deadline := time.Now().Add(20 * time.Second); errors.Is(err, station.ErrNone) && time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		first, err = station.Attach(h, "v1")
	}
	if err != nil {
		t.Fatal(err)
	}
	if info, err := os.Stat(h.Run); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the socket's folder: %v, %v", info, err)
	}
	if err := station.Serve(t.Context(), h, "v1"); !errors.Is(err, station.ErrRunning) {
		t.Errorf("a second station gave %v", err)
	}
	if _, err := station.Attach(h, "v2"); err == nil || !strings.Contains(err.Error(), "is version v1 and this console is v2") {
		t.Errorf("another version gave %v", err)
	}

	demo, other := rig.ForPort("sim:pto", 0, ""), rig.ForPort("/dev/ttyNONE", 0, "")
	for _, step := range []struct {
		command station.Command
		refusal string
	}{
		{station.Mark{}, "no rig is open"},
		{station.Open{Rig: other.TOML(), MustOpen: true}, "no such port"},
		{station.Open{Rig: demo.TOML(), Record: true}, ""},
		{station.Open{Rig: demo.TOML(), Record: true}, ""},
		{station.Open{Rig: other.TOML()}, "the station is recording"},
		{station.StopRecording{}, ""},
	} {
		if _, err := first.Do(step.command); (err == nil) != (step.refusal == "") || err != nil && !strings.Contains(err.Error(), step.refusal) {
			t.Errorf("%T: got %v, want %q", step.command, err, step.refusal)
		}
	}
	if err := errors.Join(first.Close(), <-ended); err != nil || len(h.Sessions()) != 1 {
		t.Errorf("on ending by itself: %v, with sessions %q", err, h.Sessions())
	}
}
