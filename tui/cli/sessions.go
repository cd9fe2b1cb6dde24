package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"fieldgauge/sessions/calibration"
	"fieldgauge/sessions/export"
	"fieldgauge/sessions/home"
	"fieldgauge/sessions/station"
	"fieldgauge/sessions/store"
	"fieldgauge/tui/internal/widgets"
)

type sessionsCommand struct{}

type sessionList struct {
	Folder   string         `json:"folder"`
	Sessions []sessionEntry `json:"sessions"`
}

type sessionEntry struct {
	Path      string    `json:"path"`
	Rig       string    `json:"rig"`
	Started   time.Time `json:"started,omitzero"`
	Duration  float64   `json:"duration_s"`
	Samples   int64     `json:"samples"`
	Recording bool      `json:"recording"`
	Problem   string    `json:"problem,omitempty"`
}

func (sessionsCommand) Run(a *app) error {
	list := sessionList{Folder: a.home.SessionFolder(), Sessions: []sessionEntry{}}
	status, _ := station.Ask(a.home) // with no station, nothing is recording
	rows := [][]string{{"file", "length", "samples", ""}}
	for _, path := range a.home.Sessions() {
		entry := sessionEntry{Path: path, Recording: path == status.Path}
		if session, err := store.Open(path); err != nil {
			entry.Problem = err.Error()
		} else {
			entry.Rig, entry.Started, entry.Samples = session.Rig().Name, session.Started, session.Samples
			entry.Duration, entry.Problem = session.Duration().Seconds(), session.Warning()
			_ = session.Close()
		}
		remark, _, _ := strings.Cut(strings.TrimPrefix(entry.Problem, path+" "), ";")
		if entry.Recording {
			entry.Problem, remark = "", "recording now"
		} else if strings.HasPrefix(remark, "is still recording") {
			remark = "not closed"
		}
		list.Sessions = append(list.Sessions, entry)
		rows = append(rows, []string{filepath.Base(path), widgets.Clock(time.Duration(entry.Duration * 1e9)), strconv.FormatInt(entry.Samples, 10), remark})
	}
	if len(list.Sessions) == 0 {
		return answer(a, list, "No recordings in "+list.Folder+". In the console, r starts one.")
	}
	return answer(a, list, list.Folder+"\n"+columns(rows))
}

type exportCommand struct {
	File        string   `arg:"" help:"A recording: its path, or its number in the list of sessions."`
	Format      string   `help:"csv or xlsx. By default it follows --out, else csv." enum:",csv,xlsx" default:"" placeholder:"csv|xlsx"`
	Raw         bool     `help:"The fields as the instrument sent them: no scale, tare or derived channels." xor:"what"`
	Events      bool     `help:"The marks, alarms and gaps as CSV, in place of the samples." xor:"what"`
	Calibration []string `help:"Work a channel out with another calibration: its number among the rig's, its file, or current." placeholder:"N|FILE|current"`
	Out         string   `short:"o" help:"The file to write. By default, standard output." placeholder:"O"`
	Force       bool     `help:"Overwrite the file if it exists."`
}

type exportResult struct {
	Path string `json:"path"`
	export.Result
}

func (c *exportCommand) Run(a *app) error {
	toStdout := c.Out == "" || c.Out == "-"
	write := export.CSV
	workbook := c.Format == "xlsx" || c.Format == "" && strings.EqualFold(filepath.Ext(c.Out), ".xlsx")
	switch {
	case toStdout && a.json:
		return wrongCallf("--json needs --out, since standard output can hold only one of them")
	case toStdout && workbook && isTerminal(a.stdout):
		return wrongCallf("a workbook cannot be shown on a terminal; add --out NAME.xlsx")
	case c.Format == "" && strings.EqualFold(filepath.Ext(c.Out), ".xls"):
		return wrongCallf("--out: the old .xls format is not written; name it .xlsx")
	case workbook: // it has a sheet for the events
		write = export.XLSX
	case c.Events:
		write = export.Events
	}
	session, err := store.Open(a.home.FindSession(c.File))
	if err != nil {
		return err
	}
	defer session.Close()
	if sameFile(session.Path, c.Out) {
		return wrongCallf("--out %s is the recording itself; choose another name", c.Out)
	}

	for _, name := range c.Calibration {
		if err := a.recalibrate(session, name); err != nil {
			return fmt.Errorf("--calibration: %w", err)
		}
	}

	result := exportResult{Path: c.Out}
	options, status := export.Options{Raw: c.Raw}, a.progress()
	if !toStdout || !isTerminal(a.stdout) {
		options.Progress = status.share("exporting")
	}
	fill := func(w io.Writer) (err error) {
		result.Result, err = write(w, session, options)
		return err
	}
	if toStdout {
		err = fill(a.stdout)
	} else {
		err = home.Write(c.Out, c.Force, fill)
	}
	status.clear()
	for _, note := range result.Notes {
		a.warn(note)
	}
	if err != nil || toStdout {
		return err
	}
	return answer(a, result, fmt.Sprintf("%s: %d rows", c.Out, result.Rows))
}

func (a *app) recalibrate(session *store.Session, name string) error {
	if name == "current" {
		setup, err := calibration.SetupOf(a.home, session.Rig())
		if err == nil && len(setup.Calibrations) == 0 {
			err = fmt.Errorf("%s has no current calibration", session.Rig().Name)
		}
		for channel, c := range setup.Calibrations {
			err = errors.Join(err, session.Recalibrate(channel, &c))
		}
		return err
	}
	c, err := calibration.Read(name)
	if number, notNumber := strconv.Atoi(name); notNumber == nil {
		c, err = calibration.ShelfOf(a.home, session.Rig().Name).Get(number)
	}
	if err != nil {
		return err
	}
	return session.Recalibrate(c.Channel, &c)
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, otherErr := os.Stat(b)
	return err == nil && otherErr == nil && os.SameFile(first, second)
}
