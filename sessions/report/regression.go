package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"time"

	"fieldgauge/calc/regress"
	"fieldgauge/calc/sheet"
	"fieldgauge/calc/units"
)

// mostRows keeps a report on a large file to a few pages.
const mostRows = 400

// Origin is where a regression's points came from. Any of it may be missing.
type Origin struct {
	Source    string // such as the file's name
	Date      time.Time
	Notes     []string               // what the reader assumed, or a credit
	PointName func(index int) string // such as "line 12"; nil counts points from 1
	LeftOut   []LeftOut
}

// LeftOut is a point that the operator has kept out of the fit.
type LeftOut struct {
	Name string
	X, Y float64
}

func tableOf(t sheet.Table) Table { return Table{Header: t.Headings, Rows: t.Rows} }

// section is a table under its title, cut to a length that can be printed.
func section(t sheet.Table) []Block {
	if len(t.Rows) <= mostRows {
		return []Block{Heading(t.Title), tableOf(t)}
	}
	note := fmt.Sprintf("The first %d rows of %d are listed.", mostRows, len(t.Rows))
	t.Rows = t.Rows[:mostRows]
	return []Block{Heading(t.Title), Paragraph(note), tableOf(t)}
}

func dateText(date time.Time) string {
	if date.IsZero() {
		return ""
	}
	return date.Format("2006-01-02 15:04 MST")
}

// byRun makes a series of each run's points, or one of them all if the runs
// are too many to tell apart.
func byRun(runs []string, x, y []float64) (series []Series) {
	const mostRuns = 12
	place := map[string]int{}
	for i, run := range runs {
		at, seen := place[run]
		if !seen {
			at, place[run], series = len(series), len(series), append(series, Series{Name: run})
		}
		series[at].X, series[at].Y = append(series[at].X, x[i]), append(series[at].Y, y[i])
	}
	if len(series) < 2 || len(series) > mostRuns {
		return []Series{{X: x, Y: y}}
	}
	return series
}

func curve(name string, low, high float64, log bool, f func(float64) float64) Series {
	const steps = 200
	series := Series{Name: name, Shape: Curve}
	for i := range steps + 1 {
		share := float64(i) / steps
		x := low + (high-low)*share
		if log {
			x = low * math.Pow(high/low, share)
		}
		series.X, series.Y = append(series.X, x), append(series.Y, f(x))
	}
	return series
}

// Regression is the report on a fit: findings, plots, tables and points.
func Regression(s *regress.Summary, origin Origin) Document {
	if origin.PointName == nil {
		origin.PointName = func(index int) string { return "point " + strconv.Itoa(index+1) }
	}
	doc := Document{Title: "Regression summary", Subtitle: cmp.Or(s.YAxis.String(), "y") + " against " + cmp.Or(s.XAxis.String(), "x"),
		Verdict: Verdict{Headline: s.Equation(), Details: s.Findings(origin.PointName)}}
	points := strconv.Itoa(s.N)
	if len(origin.LeftOut) > 0 {
		points += fmt.Sprintf(", and %d left out", len(origin.LeftOut))
	}
	scatter := units.Format(s.ResidualSD, 4) + " " + s.YAxis.Unit.Symbol
	if s.Model.Form == regress.Power {
		scatter = units.Format(s.ResidualSD, 4) + " in log-log"
	}
	doc.Add(Facts{{"Source", origin.Source}, {"Date", dateText(origin.Date)}, {"Model", s.Model.String()}, {"Points", points},
		{"R²", optional(s.R2, 6, "")}, {"Residual s", scatter}, {"CV", optional(s.CVPercent, 3, " %")}})
	for _, note := range origin.Notes {
		doc.Add(Paragraph(note))
	}
	doc.Add(fitPlots(s, origin.LeftOut)...)
	doc.Add(section(s.CoefficientTable())...)
	doc.Add(section(s.VarianceTable())...)
	doc.Add(runSections(s)...)
	if len(origin.LeftOut) > 0 {
		t := sheet.Table{Title: "Left out of the fit", Headings: []string{"point", s.XAxis.String(), s.YAxis.String()}}
		for _, p := range origin.LeftOut {
			t.Add(p.Name, units.Format(p.X, 8), units.Format(p.Y, 8))
		}
		doc.Add(section(t)...)
	}
	doc.Add(pointSection(s, origin.PointName)...)
	return doc
}

func optional(value *float64, digits int, unit string) string {
	if value == nil {
		return ""
	}
	return units.Format(*value, digits) + unit
}

func fitPlots(s *regress.Summary, leftOut []LeftOut) []Block {
	in, log := s.Input, s.Model.Form == regress.Power
	x := Axis{s.XAxis.String(), log}
	low, high := s.Domain()
	fit := Plot{Title: "Fit", X: x, Y: Axis{s.YAxis.String(), log}, Series: append(byRun(in.Runs, in.X, in.Y), curve("fit", low, high, log, s.At))}
	if len(leftOut) > 0 {
		crosses := Series{Name: "left out", Shape: Crosses}
		for _, p := range leftOut {
			crosses.X, crosses.Y = append(crosses.X, p.X), append(crosses.Y, p.Y)
		}
		fit.Series = append(fit.Series, crosses)
	}
	return []Block{fit, Plot{Title: "Residuals", X: x, Y: Axis{Label: units.Heading("residual", s.YAxis.Unit)},
		Series: byRun(in.Runs, in.X, s.Residuals), Short: true}}
}

func runSections(s *regress.Summary) []Block {
	if len(s.Comparisons) == 0 {
		return nil
	}
	return append(append(section(s.RunTable()), section(s.ComparisonTable())...), Paragraph(s.Agreement()))
}

func pointSection(s *regress.Summary, name func(int) string) []Block {
	if s.N > mostRows {
		return []Block{Heading("Points"), Paragraph(fmt.Sprintf("The %d points are too many to list. All are in the fit and the plots.", s.N))}
	}
	in := s.Input
	t := sheet.Table{Title: "Points", Headings: []string{"point", s.XAxis.String(), s.YAxis.String(), "fitted", "residual"}}
	if in.Runs != nil {
		t.Headings = append([]string{"run"}, t.Headings...)
	}
	for i, x := range in.X {
		row := []string{name(i), units.Format(x, 8), units.Format(in.Y[i], 8), units.Format(s.At(x), 6), units.Format(s.Residuals[i], 3)}
		if in.Runs != nil {
			row = append([]string{in.Runs[i]}, row...)
		}
		t.Add(row...)
	}
	for _, suspect := range s.Suspects {
		t.Rows[suspect.Index][len(t.Headings)-5] += " (suspect)"
	}
	return section(t)
}
