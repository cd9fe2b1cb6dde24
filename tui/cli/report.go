package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"fieldgauge/calc/units"
	"fieldgauge/instrument/rig"
	"fieldgauge/sessions/analysis"
	"fieldgauge/sessions/calibration"
	"fieldgauge/sessions/home"
	"fieldgauge/sessions/importer"
	"fieldgauge/sessions/report"
	"fieldgauge/sessions/sprayjob"
	"fieldgauge/sessions/store"
	"fieldgauge/sessions/table"
)

type reportCommand struct {
	Out     string `required:"" help:"The report to write. A calibration's .toml gives its certificate, and a sprayer's recording its spray record." placeholder:"O.html|O.pdf"`
	Force   bool   `help:"Overwrite the report if it exists."`
	Channel string `group:"A run" help:"The channel or column. By default the first." placeholder:"COL"`
	Time    string `group:"A run" help:"A table's column of time, or none. Found by itself if not given." placeholder:"COL"`
	Speed   string `group:"A run" help:"The shaft's speed, for power and orders, or none." placeholder:"COL"`
	From    string `group:"A run" help:"Where to begin: a time such as 90s or 1:30, mark:2, or a mark's note." placeholder:"T"`
	To      string `group:"A run" help:"Where to end." placeholder:"T"`
	Limit   string `group:"A run" help:"List the spells over this size. A PTO rig's default is the ASAE limit." placeholder:"Q"`
	Unit    string `group:"A run" help:"The channel's unit, if the file gives none." placeholder:"U"`
	PTO     bool   `group:"A run" help:"Judge the torque by the ASAE limit, whatever the rig is called."`
	tableFlags
}

type reportResult struct {
	Report  string   `json:"report"`
	Kind    string   `json:"kind"` // run, spray or certificate
	Verdict string   `json:"verdict"`
	Notes   []string `json:"notes"`

	doc report.Document
}

func (c *reportCommand) options() (o analysis.Options, err error) {
	o = analysis.Options{Channel: c.Channel, Time: c.Time, Speed: c.Speed, From: analysis.Bound(c.From), To: analysis.Bound(c.To), PTO: c.PTO}
	if o.Unit, err = units.Parse(c.Unit); err != nil {
		return o, wrongCallf("--unit: %w", err)
	}
	if c.Limit != "" {
		limit, err := units.ParseQuantity(c.Limit)
		if o.Limit = &limit; err != nil {
			return o, wrongCallf("--limit: %w", err)
		}
	}
	if err := report.CheckPath(c.Out); err != nil {
		return o, wrongCallf("--out: %w", err)
	} else if sameFile(c.File, c.Out) {
		return o, wrongCallf("--out %s is the file being read; choose another name", c.Out)
	} else if _, err := os.Stat(c.Out); err == nil && !c.Force {
		return o, home.ExistsError{Path: c.Out}
	}
	return o, nil
}

// asksForRun reports whether any flag was given that only a run report takes.
func (c *reportCommand) asksForRun() bool {
	return c.PTO || c.Channel+c.Time+c.Speed+c.From+c.To+c.Limit+c.Unit != ""
}

func (c *reportCommand) Run(a *app) error {
	options, err := c.options()
	if err != nil {
		return err
	}
	var result reportResult
	if strings.EqualFold(filepath.Ext(c.File), ".toml") {
		result, err = c.certificate(a)
	} else {
		result, err = c.measured(a, options)
	}
	if _, wrong := errors.AsType[analysis.WrongOption](err); wrong {
		return wrongCall{err}
	} else if err != nil {
		return err
	} else if err := report.Save(c.Out, c.Force, result.doc); err != nil {
		return err
	}
	result.Report, result.Verdict, result.Notes = c.Out, result.doc.Verdict.Headline, append([]string{}, result.Notes...)
	var text passages
	text.add(result.Verdict)
	text.addNotes(result.Notes)
	text.add("The " + strings.ToLower(result.doc.Title) + " is in " + c.Out)
	return answer(a, result, text.String())
}

func (c *reportCommand) certificate(a *app) (reportResult, error) {
	if c.asksForRun() {
		return reportResult{}, wrongCallf("%s is a calibration, and a certificate takes only --out and --force", c.File)
	}
	saved, err := calibration.Read(c.File)
	if err != nil {
		return reportResult{}, fmt.Errorf("%w\na .toml file is read as a saved calibration", err)
	}
	var previous *rig.Calibration
	if shelf := calibration.ShelfOf(a.home, saved.Rig); sameFile(shelf.Path(saved), c.File) {
		previous = shelf.Before(saved)
	}
	record, err := calibration.Evaluate(saved, previous)
	if err != nil {
		return reportResult{}, fmt.Errorf("%s: %w", c.File, err)
	}
	return reportResult{Kind: "certificate", doc: report.Certificate(record)}, nil
}

// measured reports on a table or a recording.
func (c *reportCommand) measured(a *app, o analysis.Options) (reportResult, error) {
	status := a.progress()
	defer status.clear()
	reader, err := c.open(a, status)
	if err != nil {
		return reportResult{}, err
	}
	defer func() { _ = reader.Close() }() // it was only read
	if reader.Recorded() {
		o.Progress = status.share("reading")
		return c.recorded(a, o)
	}
	if o.Channel == "" {
		o.Channel = firstChannel(reader, o.Time)
	}
	run, err := analysis.Table(context.Background(), reader, o)
	if err != nil {
		return reportResult{}, err
	}
	doc, err := report.Run(run, nil)
	return reportResult{Kind: "run", Notes: run.Notes, doc: doc}, err
}

// firstChannel is the first column of numbers that is not time, as a COL.
func firstChannel(reader *table.Reader, timeCol string) string {
	clock, err := reader.Find(timeCol)
	if err != nil {
		clock = importer.FindTime(reader.Columns())
	}
	for col, column := range reader.Columns() {
		if column.Numeric && col != clock {
			return strconv.Itoa(col + 1)
		}
	}
	return ""
}

func (c *reportCommand) recorded(a *app, o analysis.Options) (reportResult, error) {
	session, err := store.Open(a.home.FindSession(c.File))
	if err != nil {
		return reportResult{}, err
	}
	defer session.Close()
	if session.Rig().Sprayer != nil && !c.asksForRun() {
		job, err := sprayReportFlags{}.readJob(a, c.File, sprayjob.Options{})
		if err != nil {
			return reportResult{}, err
		}
		doc := report.SprayJob(job.label, job.Job, nil)
		for _, note := range job.notes {
			doc.Add(report.Paragraph("Note: " + note + "."))
		}
		return reportResult{Kind: "spray", Notes: job.notes, doc: doc}, nil
	}
	gauges, err := session.Gauges()
	if err != nil {
		return reportResult{}, err
	}
	if first := slices.IndexFunc(gauges, func(g rig.Gauge) bool { return !g.Hidden && g.Link >= 0 }); o.Channel == "" && first >= 0 {
		o.Channel = gauges[first].Name
	}
	run, err := analysis.Session(context.Background(), session, o)
	if err != nil {
		return reportResult{}, err
	}
	doc, err := report.Run(run, session)
	return reportResult{Kind: "run", Notes: run.Notes, doc: doc}, err
}
