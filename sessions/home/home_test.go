package home_test

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"fieldgauge/sessions/home"
)

func TestSessionNamesKeepTheirOrderWhenTheClockRepeats(t *testing.T) {
	h := home.At(t.TempDir())
	var made []string
	for _, year := range []int{2026, 1970, 1970} {
		path := h.NewSessionPath("../PTO: meter", time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC))
		if err := home.Save(path, nil); err != nil {
			t.Fatal(err)
		}
		made = append(made, path)
	}
	if !slices.Equal(h.Sessions(), made) || h.FindSession("3") != made[2] || filepath.Base(made[2]) != "0003_1970-01-01_0000_pto-meter.db" {
		t.Errorf("made %q, listed %q", made, h.Sessions())
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "rig.toml")
	saveErr := home.Save(path, []byte("old"))
	err := home.Write(path, true, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return io.ErrShortWrite
	})
	kept, _ := os.ReadFile(path)
	if left, _ := os.ReadDir(filepath.Dir(path)); saveErr != nil || err == nil || string(kept) != "old" || len(left) != 1 {
		t.Errorf("%v, %v; the file holds %.9q, beside %v", saveErr, err, kept, left)
	}
}
