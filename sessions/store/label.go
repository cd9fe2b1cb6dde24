package store

import "fmt"

// Label gives a recording a title and notes. It may still be recording.
func Label(path, title, notes string) error {
	if cut, err := checkHeader(path); err != nil {
		return err
	} else if cut && !hasLog(path) {
		return fmt.Errorf("%s is cut short, and is left as it is", path)
	}
	db, err := openDatabase(path, "mode=rw&_pragma=synchronous(FULL)")
	if err != nil {
		return err
	}
	w := Writer{db: db}
	if err = w.commit([]Entry{meta{keyTitle, title}, meta{keyNotes, notes}}); err != nil {
		_ = db.Close()
		return fmt.Errorf("cannot label %s: %w", path, plainly(err))
	}
	return db.Close()
}
