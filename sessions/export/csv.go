package export

import (
	"bufio"
	"encoding/csv"
	"io"
	"strings"

	"fieldgauge/instrument"
	"fieldgauge/sessions/store"
)

// CSV writes a row for each sample: time_s, then a column for each channel.
func CSV(w io.Writer, session *store.Session, options Options) (Result, error) {
	t, err := newTable(session, options)
	if err != nil {
		return Result{}, err
	}
	out := bufio.NewWriterSize(w, 64<<10)
	if err := writeTexts(out, t.result.Columns); err != nil {
		return t.result, err
	}
	err = t.rows(func(row []cell) error {
		line := out.AvailableBuffer()
		for _, c := range row {
			line = append(append(line, c.text...), ',')
		}
		line[len(line)-1] = '\n'
		_, err := out.Write(line)
		return err
	})
	if err != nil {
		return t.result, err
	}
	return t.result, out.Flush()
}

var eventColumns = []string{"time_s", "event", "subject", "text"}

// Events writes the session's marks, alarms, gaps and other events as CSV.
func Events(w io.Writer, session *store.Session, _ Options) (Result, error) {
	result := Result{Columns: eventColumns, Notes: []string{}}
	if err := writeTexts(w, eventColumns); err != nil {
		return result, err
	}
	err := session.EachEvent(func(e store.Event) error {
		result.Rows++
		if _, err := w.Write(append(appendSeconds(nil, e.At-session.First), ',')); err != nil {
			return err
		}
		return writeTexts(w, []string{string(e.Kind), e.Subject, e.Text})
	})
	if warning := session.Warning(); warning != "" {
		result.Notes = append(result.Notes, warning)
	}
	return result, err
}

// writeTexts writes a row of text that a spreadsheet will not take for formulas.
func writeTexts(w io.Writer, texts []string) error {
	row := make([]string, len(texts))
	for i, text := range texts {
		row[i] = instrument.Printable(text)
		if start := strings.TrimSpace(row[i]); start != "" && strings.ContainsRune("=+-@", rune(start[0])) {
			row[i] = "'" + row[i]
		}
	}
	return csv.NewWriter(w).WriteAll([][]string{row})
}
