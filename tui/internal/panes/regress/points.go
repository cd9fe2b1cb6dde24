package regress

import (
	"embed"
	"fmt"
	"strconv"

	"fieldgauge/calc/regress"
	"fieldgauge/instrument/rig"
	"fieldgauge/sessions/table"
)

// points is what is fitted. It never changes once made, so jobs may share it.
type points struct {
	source       string
	xAxis, yAxis regress.Axis
	x, y         []float64
	runs         []string // nil if there are none
	lines        []int    // in the file; nil if not from one
	notes        []string
	doubtful     bool // the notes are the reader's, and not a credit
}

// name is what messages call a point.
func (d *points) name(i int) string {
	if d.lines != nil {
		return "line " + strconv.Itoa(d.lines[i])
	}
	return "point " + strconv.Itoa(i+1)
}

// collect reads two columns, and the column of runs unless that is -1.
func collect(r *table.Reader, source string, x, y, run int) (*points, error) {
	columns := r.Columns()
	if max(x, y, run) >= len(columns) {
		return nil, fmt.Errorf("%s has changed, and now has %d columns; open it again", r.Name(), len(columns))
	}
	data, err := r.Collect(run, x, y)
	if err != nil {
		return nil, err
	}
	axis := func(c table.Column) regress.Axis { return regress.Axis{Name: c.Name, Unit: c.Unit} }
	return &points{source: source, xAxis: axis(columns[x]), yAxis: axis(columns[y]), x: data.Values[0], y: data.Values[1],
		runs: data.Labels, lines: data.Lines, notes: r.Notes(), doubtful: true}, nil
}

//go:embed examples/*.csv
var exampleFiles embed.FS

type example struct{ file, title string }

var examples = []example{
	{"pto-static.csv", "1972 PTO meter, dead weights"},
	{"pto-running.csv", "1972 PTO meter, against a dynamometer"},
}

func (e example) read() (*points, error) {
	file, err := exampleFiles.Open("examples/" + e.file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	r, err := table.FromText(e.file, file, table.Options{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	d, err := collect(r, "example: "+e.title, 1, 2, 0)
	if err != nil {
		return nil, err
	}
	d.lines, d.notes, d.doubtful = nil, []string{"Measured by C. A. Moreira (MSc thesis, ESALQ/USP, 1972)."}, false
	return d, nil
}

func calibrationTitle(c rig.Calibration) string {
	return fmt.Sprintf("calibration %d of %s, %s", c.Number, c.Channel, c.Rig)
}

func calibrationPoints(c rig.Calibration) *points {
	d := &points{source: calibrationTitle(c), xAxis: regress.Axis{Name: "load", Unit: c.Unit}, yAxis: regress.Axis{Name: "signal", Unit: c.SignalUnit},
		notes: []string{c.Date.Format("2006-01-02 15:04") + "  " + c.Method}}
	for _, p := range c.Points {
		d.x, d.y, d.runs = append(d.x, p.Load), append(d.y, p.Signal), append(d.runs, p.Run)
	}
	return d
}
