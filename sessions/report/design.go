package report

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"fieldgauge/calc/design"
	"fieldgauge/calc/sheet"
)

// Design is the report on a calculator's result: what came out, what went in, and the steps between.
func Design(c design.Calculator, r *design.Result) Document {
	doc := Document{Title: "Design: " + c.Name, Subtitle: c.About}
	for _, warning := range r.Warnings {
		first, size := utf8.DecodeRuneInString(warning)
		if first < utf8.RuneSelf { // a Greek letter is a symbol
			first = unicode.ToUpper(first)
		}
		doc.Verdict.Details = append(doc.Verdict.Details, string(first)+warning[size:]+".")
	}
	switch {
	case r.Pass != nil && !*r.Pass:
		doc.Verdict.Tone, doc.Verdict.Headline = Bad, "The design fails."
	case r.Pass != nil && len(r.Warnings) > 0:
		doc.Verdict.Tone, doc.Verdict.Headline = Caution, "The design passes, but mind what follows."
	case r.Pass != nil:
		doc.Verdict.Tone, doc.Verdict.Headline = Good, "The design passes."
	case len(r.Warnings) > 0:
		doc.Verdict.Tone, doc.Verdict.Headline = Caution, "Mind what follows."
	}
	doc.Add(Paragraph("Method: " + c.Credit + "."))
	var results Facts
	for _, o := range r.Outputs {
		results = append(results, Fact{o.Label, o.String()})
	}
	doc.Add(Heading("Results"), results)
	if r.Plot != nil {
		doc.Add(designPlot(r.Plot))
	}
	doc.Add(Heading("Inputs"), tableOf(r.Inputs), Heading("Steps"), designSteps(r.Steps))
	return doc
}

// designSteps spells out the cube root, which the PDF's font lacks.
func designSteps(steps sheet.Table) Table {
	table := Table{Header: steps.Headings}
	for _, step := range steps.Rows {
		var row []string
		for _, cell := range step {
			row = append(row, strings.ReplaceAll(cell, "∛", "³√"))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func designPlot(p *design.Plot) Plot {
	plot := Plot{Title: p.Title, X: Axis{Label: p.XLabel}, Y: Axis{Label: p.YLabel}}
	add := func(name string, shape Shape, points []design.Point) {
		series := Series{Name: name, Shape: shape}
		for _, point := range points {
			series.X, series.Y = append(series.X, point.X), append(series.Y, point.Y)
		}
		plot.Series = append(plot.Series, series)
	}
	for _, series := range p.Series {
		add(series.Name, Line, series.Points)
	}
	if len(p.Marks) > 0 {
		add("this design", Points, p.Marks)
	}
	return plot
}
