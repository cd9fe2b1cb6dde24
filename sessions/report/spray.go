package report

import (
	"time"

	"fieldgauge/calc/sheet"
	"fieldgauge/calc/spray"
	"fieldgauge/calc/units"
)

// SprayLabel says whose sprayer a record is of, and when. Any part may be left out.
type SprayLabel struct {
	Rig      string
	Operator string
	Date     time.Time
}

func (l SprayLabel) document(title string, verdict Verdict) Document {
	doc := Document{Title: title, Subtitle: l.Rig, Verdict: verdict.ofRig(l.Rig)}
	if facts := (Facts{{"Date", dateText(l.Date)}, {"Operator", l.Operator}}).stated(); len(facts) > 0 {
		doc.Add(facts)
	}
	return doc
}

func figureSection(t sheet.Table) []Block {
	t.Headings = []string{"figure", "value", "remark"}
	return section(t)
}

// Spray is the record of a sprayer's calibration.
func Spray(label SprayLabel, check spray.CheckResult) Document {
	doc := label.document("Spray record", Verdict{checkTone(check), check.Headline, check.Remarks})
	doc.Add(checkBlocks(check)...)
	return doc
}

func checkTone(check spray.CheckResult) Tone {
	switch {
	case !check.Pass:
		return Bad
	case check.Target == nil:
		return Caution
	}
	return Good
}

func checkBlocks(check spray.CheckResult) []Block {
	blocks := figureSection(check.Table())
	if len(check.Caught) > 1 {
		even, outside := Series{Name: "within tolerance", Shape: Bars}, Series{Name: "outside", Shape: Bars}
		for _, c := range check.Caught {
			inside, out := 100*float64(c.Deviation), 0.0 // a bar of no height keeps both series as wide
			if c.State != spray.Even {
				inside, out = out, inside
			}
			even.X, even.Y, outside.Y = append(even.X, float64(c.Number)), append(even.Y, inside), append(outside.Y, out)
		}
		outside.X = even.X
		tolerance := 100 * float64(check.Tolerance)
		plot := Plot{Title: "Each nozzle against the mean", X: Axis{Label: "nozzle"}, Y: Axis{Label: "deviation (%)"}, Series: []Series{even},
			Limits: []Limit{{"tolerance", tolerance}, {"", -tolerance}}, Short: true}
		if len(check.Outliers) > 0 {
			plot.Series = append(plot.Series, outside)
		}
		blocks = append(blocks, plot)
	}
	blocks = append(blocks, section(check.CatchTable())...)
	if choices := check.ChoiceTable(); len(choices.Rows) > 0 {
		blocks = append(blocks, section(choices)...)
	}
	return append(blocks, Paragraph("The rate is the mean flow of a nozzle divided by the speed and the spacing. CV is the standard deviation "+
		"of the flows (with n − 1) over their mean. A catch that was weighed is taken as water unless a density is listed."))
}

// SprayPlan is the sheet for choosing a nozzle and a pressure.
func SprayPlan(label SprayLabel, plan spray.PlanResult) Document {
	doc := label.document("Spray plan", Verdict{Neutral, plan.Headline, plan.Remarks})
	doc.Add(figureSection(plan.Table())...)
	if !plan.InReach {
		doc.Verdict.Tone = Bad
		return doc
	}
	const mostCurves = 6
	pressure, flow := plan.Input.System.PressureUnit(), plan.Input.System.FlowUnit()
	plot := Plot{Title: "Flow against pressure", X: Axis{Label: units.Heading("pressure", pressure)}, Y: Axis{Label: units.Heading("flow", flow)},
		Limits: []Limit{{"needed", flow.FromSI(float64(plan.Flow))}}}
	for _, choice := range plan.Choices[:min(len(plan.Choices), mostCurves)] {
		n := choice.Nozzle
		low, high := pressure.FromSI(float64(n.Points[0].Pressure)), pressure.FromSI(float64(n.Points[len(n.Points)-1].Pressure))
		line := curve(n.Name, low, high, false, func(p float64) float64 {
			point, _ := n.At(spray.Pressure(pressure.ToSI(p))) // the curve spans the table and no more
			return flow.FromSI(float64(point.Flow))
		})
		line.Shape = Line
		plot.Series = append(plot.Series, line)
	}
	doc.Add(section(plan.ChoiceTable())...)
	doc.Add(plot, Paragraph("Flow per nozzle is rate × speed × spacing. Pressures are interpolated in their square root within each nozzle's table, "+
		"and colours are those of ISO 10625. The built-in JHS and ADI tables are from "+spray.JactoCredit+"."))
	return doc
}

// SprayMix is the sheet for filling the tanks.
func SprayMix(label SprayLabel, mix spray.MixResult) Document {
	doc := label.document("Tank mix", Verdict{Neutral, mix.Headline, mix.Remarks})
	doc.Add(section(mix.Table())...)
	doc.Add(Paragraph("A tank covers its volume divided by the rate, and takes the dose times that area. " +
		"The figures hold only if the sprayer is calibrated to that rate. The product's label governs the order of mixing."))
	return doc
}
