//go:build linux

package setup

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"fieldgauge/instrument/link"
	"fieldgauge/instrument/rig"
	"fieldgauge/instrument/sim"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEveryFormLeftAsItIsKeepsEveryKey(t *testing.T) {
	for _, demo := range sim.Demos() {
		r, err := demo.Rig()
		must(t, err)
		d := newDraft(r)
		for _, p := range d.clone().ports {
			must(t, portForm(p).apply(&d))
		}
		for _, c := range d.clone().channels {
			must(t, channelForm(c).apply(&d))
		}
		if diff := cmp.Diff(string(r.TOML()), string(d.rig(r.Name).TOML())); diff != "" {
			t.Errorf("%s: %s", demo.Name, diff)
		}
	}
}

func TestAPortIsSavedUnderItsStableName(t *testing.T) {
	root, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	device, other, byID := filepath.Join(root, "dev/ttyUSB0"), filepath.Join(root, "dev/ttyUSB1"), filepath.Join(root, "dev/serial/by-id/usb-FTDI_A1-port0")
	must(t, os.MkdirAll(filepath.Dir(byID), 0o755))
	must(t, os.WriteFile(device, nil, 0o600))
	must(t, os.Symlink("../../ttyUSB0", byID))

	d := newDraft(rig.Rig{Links: []rig.Link{{Port: other}, {Port: device}}, Channels: []rig.Channel{{Name: "load", From: "ch1", Link: device}}})
	stable := d.stable(link.System{Root: root})
	got := stable.rig("bench")
	must(t, got.Check())
	if got.Links[0].Port != other || got.Links[1].Port != byID || got.Channels[0].Link != "ttyUSB0" {
		t.Errorf("saved as:\n%s", got.TOML())
	}
}
