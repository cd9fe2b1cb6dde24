package report

import (
	"slices"

	"fieldgauge/calc/joint"
	"fieldgauge/calc/sheet"
	"fieldgauge/calc/units"
)

const (
	jointPressure = "pressure (kgf/cm²)"
	jointApproach = "approach (µm)"
	jointShear    = "shear (kgf/cm²)"
	jointShift    = "shift (µm)"
)

// JointSheet is a report on a joint with no plots of its own: a finding, and its tables.
func JointSheet(title, headline string, remarks []string, origin Origin, tables ...sheet.Table) Document {
	doc := Document{Title: title, Subtitle: origin.Source, Verdict: Verdict{Neutral, headline, remarks}}
	doc.Add(Facts{{"Date", dateText(origin.Date)}, {"Method", joint.Credit}})
	for _, note := range origin.Notes {
		doc.Add(Paragraph("Note: " + note + "."))
	}
	for _, t := range tables {
		doc.Add(section(t)...)
	}
	return doc
}

func jointSeries(name string, shape Shape, points []joint.Fitted, y func(joint.Fitted) float64) Series {
	s := Series{Name: name, Shape: shape}
	for _, p := range points {
		s.X, s.Y = append(s.X, p.Pressure), append(s.Y, y(p))
	}
	return s
}

func measuredApproach(p joint.Fitted) float64 { return p.Approach }

func jointCycle(r joint.FitResult) []Block {
	all := jointSeries("", Line, r.Mean.Points, measuredApproach)
	logs := Plot{Title: "The power law, in log-log", X: Axis{jointPressure, true}, Y: Axis{jointApproach, true}}
	for _, b := range []joint.Branch{joint.Loading, joint.Unloading} {
		if r.Loading != nil && r.Unloading != nil {
			logs.Series = append(logs.Series, jointSeries(string(b), Points, r.Of(b).Points, measuredApproach))
		}
	}
	if logs.Series == nil {
		logs.Series = []Series{{Name: "measured", X: all.X, Y: all.Y}}
	}
	all.Shape = Curve
	loop := Plot{Title: "The load cycle", X: Axis{Label: jointPressure}, Y: Axis{Label: jointApproach}, Series: append([]Series{all}, logs.Series...)}
	logs.Series = append(logs.Series, curve("mean curve", slices.Min(all.X), slices.Max(all.X), true, r.Mean.Approach))
	return slices.Concat(section(r.Table()), []Block{loop, logs}, section(r.RivalTable()), section(r.PointTable()))
}

// JointFit is the report on one load cycle.
func JointFit(r joint.FitResult, origin Origin) Document {
	doc := JointSheet("Joint stiffness test", r.Headline, r.Remarks, origin)
	doc.Add(jointCycle(r)...)
	return doc
}

// JointLevels is the report on a specimen's whole test, with any of the cycles behind it.
func JointLevels(r joint.LevelsResult, origin Origin, cycles ...joint.FitResult) Document {
	doc := JointSheet("Joint stiffness by load level", r.Headline, r.Remarks, origin, r.Table())
	for _, name := range []string{"C", "M"} {
		of := func(l joint.Law) float64 { return map[string]float64{"C": l.C, "M": l.M}[name] }
		plot := Plot{Title: name + " against the level", X: Axis{Label: "level (kgf/cm²)"}, Y: Axis{Label: name}}
		for _, b := range joint.Branches {
			s := Series{Name: string(b)}
			for _, level := range r.Levels {
				if level.Of(b).C > 0 {
					s.X, s.Y = append(s.X, level.Pressure), append(s.Y, of(level.Of(b)))
				}
			}
			if r.Of(b).C > 0 {
				plot.Series = append(plot.Series, s, curve("", slices.Min(s.X), slices.Max(s.X), false,
					func(level float64) float64 { return of(r.Of(b)) + of(r.Slopes.Of(b))*(level-r.At) }))
			}
		}
		doc.Add(plot)
	}
	for _, cycle := range cycles {
		doc.Add(Heading("The cycle to "+amount(cycle.Peak.Pressure, 3, joint.PressureUnit)), Paragraph(cycle.Headline))
		for _, remark := range cycle.Remarks {
			doc.Add(Paragraph(remark))
		}
		doc.Add(jointCycle(cycle)...)
	}
	return doc
}

// JointPrediction is the report on a predicted joint.
func JointPrediction(p joint.Prediction, origin Origin) Document {
	doc := JointSheet("Joint stiffness prediction", p.Headline, p.Remarks, origin, p.Table())
	doc.Add(Plot{Title: "Approach from no load", X: Axis{Label: jointPressure}, Y: Axis{Label: jointApproach}, Series: []Series{
		curve("predicted", 0, 1.25*p.Pressure, false, p.ApproachAt), {Name: "working point", X: []float64{p.Pressure}, Y: []float64{p.ApproachAt(p.Pressure)}}}})
	if p.MicroSlip == nil {
		return doc
	}
	path := func(name string, points []joint.LoopPoint) Series {
		s := Series{Name: name, Shape: Line}
		for _, point := range points {
			s.X, s.Y = append(s.X, point.Shift), append(s.Y, point.Shear)
		}
		return s
	}
	doc.Add(Plot{Title: "Micro-slip", X: Axis{Label: jointShift}, Y: Axis{Label: jointShear},
		Series: []Series{path("full cycle", p.Loop), path("first loading", p.First)}})
	return doc
}

// JointShear is the report on a shear test.
func JointShear(r joint.ShearResult, origin Origin) Document {
	doc := JointSheet("Joint shear test", r.Headline, r.Remarks, origin, r.Table())
	points := jointSeries("measured", Points, r.Mean.Points, measuredApproach)
	doc.Add(Plot{Title: "Shift against shear", X: Axis{Label: jointShear}, Y: Axis{Label: jointShift}, Series: []Series{points,
		curve("mean line", min(0, slices.Min(points.X)), max(0, slices.Max(points.X)), false, func(shear float64) float64 { return r.Mean.Kt * shear })}})
	return doc
}

// JointShearLaw is the report on shear tests at several pressures.
func JointShearLaw(r joint.ShearLawResult, origin Origin) Document {
	doc := JointSheet("Tangential stiffness", r.Headline, r.Remarks, origin, r.Table())
	tests := Series{Name: "tests"}
	for _, test := range r.Tests {
		tests.X, tests.Y = append(tests.X, test.Pressure), append(tests.Y, test.Kt)
	}
	doc.Add(Plot{Title: "Kt against the normal pressure", X: Axis{jointPressure, true}, Y: Axis{"Kt (µm per kgf/cm²)", true},
		Series: []Series{tests, curve("S = "+units.Format(r.S, 3), slices.Min(tests.X), slices.Max(tests.X), true, r.Compliance)}})
	return doc
}

// JointRoughness is the report on a profile.
func JointRoughness(t joint.Texture, origin Origin) Document {
	doc := JointSheet("Surface roughness", t.Headline, t.Remarks, origin, t.Table())
	trace := Series{Shape: Line}
	at := 1
	for part := range slices.Chunk(t.Deviations, t.Points/1000+1) { // a long trace keeps its peaks and valleys
		trace.X, trace.Y = append(trace.X, float64(at), float64(at)), append(trace.Y, slices.Min(part), slices.Max(part))
		at += len(part)
	}
	doc.Add(Plot{Title: "The profile about its mean line", X: Axis{Label: "reading"}, Y: Axis{Label: "height (µm)"}, Series: []Series{trace}})
	return doc
}
