package regress

import (
	"slices"
	"strings"

	"fieldgauge/calc/sheet"
	"fieldgauge/calc/units"
	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
	"fieldgauge/tui/internal/widgets"
)

// A hundred runs make 4950 pairs, which nobody scrolls through.
const mostPairs = 200

// titled sets out a table under its title, with an empty line after it.
func titled(t sheet.Table) []screen.Line {
	return slices.Concat([]screen.Line{screen.Say(theme.Title, t.Title)}, widgets.Table(t), []screen.Line{nil})
}

// folded sets out a table too wide for the screen in parts, each with the first column.
func folded(t sheet.Table, width int) []screen.Line {
	columns := func(from, to int) sheet.Table {
		part := sheet.Table{Title: t.Title, Headings: slices.Concat(t.Headings[:1], t.Headings[from:to])}
		for _, row := range t.Rows {
			part.Add(slices.Concat(row[:1], row[from:to])...)
		}
		return part
	}
	var lines []screen.Line
	for from := 1; from < len(t.Headings); {
		for to := len(t.Headings); ; to-- {
			part := titled(columns(from, to))
			if to == from+1 || !slices.ContainsFunc(part, func(l screen.Line) bool { return l.Width() > width }) {
				lines, from = append(lines, part...), to
				break
			}
		}
	}
	return lines
}

func (f *fitted) tableLines(width int) []screen.Line {
	lines := slices.Concat(folded(f.summary.CoefficientTable(), width), folded(f.summary.VarianceTable(), width),
		widgets.Sentences(theme.Plain, width, f.findings...))
	if equation := f.summary.Equation(); screen.Width(equation) > width {
		lines = append(lines, widgets.Sentences(theme.Bright, width, equation)...)
	}
	if f.data.doubtful {
		lines = append(lines, widgets.Sentences(theme.Warn, width, f.data.notes...)...)
	}
	return lines
}

func (f *fitted) runLines(width int) []screen.Line {
	switch {
	case f.noRuns != nil:
		return widgets.Sentences(theme.Warn, width, "The runs cannot be compared: "+f.noRuns.Error())
	case len(f.summary.Comparisons) == 0:
		return widgets.Sentences(theme.Plain, width, "These points are all of one run. To compare runs, choose the column that names them when you open a file, or name the runs as you type points.")
	}
	style, cut := theme.Warn, *f.summary
	if *f.summary.RunsAgree {
		style = theme.Good
	}
	cut.Comparisons = cut.Comparisons[:min(len(cut.Comparisons), mostPairs)]
	pairs := cut.ComparisonTable()
	if len(cut.Comparisons) < len(f.summary.Comparisons) {
		pairs.Title += ": the first pairs only"
	}
	return slices.Concat(widgets.Sentences(style, width, f.summary.Agreement()), folded(f.summary.RunTable(), width), folded(pairs, width))
}

// sideLines is as many whole tables as fit beside a plot, and at least the first.
func (f *fitted) sideLines(height int, withRuns bool) (lines []screen.Line) {
	tables := []sheet.Table{f.summary.CoefficientTable(), f.summary.VarianceTable()}
	if pairs := len(f.summary.Comparisons); withRuns && pairs > 0 && pairs < height {
		tables = append(tables, f.summary.RunTable(), f.summary.ComparisonTable())
	}
	for _, t := range tables {
		more := folded(t, sideWidth-4)
		if lines != nil && len(lines)+len(more)-1 > height {
			break
		}
		lines = append(lines, more...)
	}
	return lines
}

// drawPoints formats only the rows in view, as there may be millions.
func (p *Pane) drawPoints(a screen.Area) {
	f, d := p.shown, p.shown.data
	width := min((a.W-33)/3, 20)
	row := func(name, run string, numbers ...string) string {
		text := widgets.Pad(name, 12)
		if d.runs != nil {
			text += widgets.Pad(run, 6)
		}
		for _, number := range numbers {
			text += strings.Repeat(" ", max(width-screen.Width(number), 1)) + number
		}
		return text + "  "
	}
	heading := func(text string) string { return strings.TrimRight(widgets.Pad(text, max(width-1, 2)), " ") }
	a.Text(2, 0, row("", "run", heading(d.xAxis.String()), heading(d.yAxis.String()), "residual"), theme.Accent)
	_, rows := a.Above(1)
	p.cursor.Draw(rows, len(d.x), func(a screen.Area, i int, chosen bool) {
		run, residual, style := "", "", theme.Muted
		if d.runs != nil {
			run = d.runs[i]
		}
		if value, known := f.residual(i); known {
			residual, style = units.Format(value, 3), theme.Plain
		}
		widgets.Choice(a, screen.Say(style, row(d.name(i), run, units.Format(d.x[i], 7), units.Format(d.y[i], 7), residual)).And(theme.Warn, f.standing(i)), chosen)
	})
}
