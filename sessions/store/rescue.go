package store

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
)

// refuges are folders that may be on another disk, or in memory.
func refuges() []string { return []string{os.TempDir(), "/dev/shm"} }

// rescue writes what the disk never took to a recording somewhere else, and
// returns its path, or "" if there is nowhere.
func (w *Writer) rescue() string {
	for _, refuge := range refuges() {
		folder, err := os.MkdirTemp(refuge, "fieldgauge-rescued-")
		if err != nil {
			continue
		}
		other := newWriter(filepath.Join(folder, filepath.Base(w.path)), w.origin)
		if other.create(false) == nil {
			_, err := commit(other.db, overview{}, slices.Concat(w.setting, w.queue))
			if errors.Join(err, fold(other.db)) == nil {
				return other.path
			}
		}
		_ = os.RemoveAll(folder)
	}
	return ""
}
