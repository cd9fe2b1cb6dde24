package report

import (
	"math"
	"slices"

	"fieldgauge/calc/spray"
	"fieldgauge/calc/units"
)

// evenJob is the share of its area that a job needs within tolerance for a green banner.
const evenJob = 0.9

// SprayJob is the record of a recorded job, and of its calibration unless check is nil.
func SprayJob(label SprayLabel, job spray.Job, check *spray.CheckResult) Document {
	doc := label.document("Spray record", Verdict{Caution, job.Headline, slices.Clone(job.Remarks)})
	switch {
	case job.Deviation == nil:
	case math.Abs(float64(*job.Deviation)) > float64(*job.Tolerance):
		doc.Verdict.Tone = Bad
	case *job.Within >= evenJob:
		doc.Verdict.Tone = Good
	}
	doc.Add(figureSection(job.Table())...)
	if len(job.History) > 0 {
		doc.Add(ratePlot(job))
	}
	doc.Add(Paragraph("Area is the distance travelled with flow, times the width; overlaps count twice. The rate is judged second by second, " +
		"as volume over area. The line breaks where the sprayer stood or was shut off, and where readings are missing."))
	if check != nil {
		doc.Verdict.Tone = max(doc.Verdict.Tone, checkTone(*check))
		doc.Verdict.Details = append(append(doc.Verdict.Details, "The calibration. "+check.Headline), check.Remarks...)
		doc.Add(checkBlocks(*check)...)
	}
	return doc
}

func (s *Series) addPoint(x, y, low float64) {
	s.X, s.Y, s.Low = append(s.X, x), append(s.Y, y), append(s.Low, low)
}

func ratePlot(job spray.Job) Plot {
	unit, clock, none := job.System.RateUnit(), units.Must("s"), math.NaN()
	if job.Duration > 600 {
		clock = units.Must("min")
	}
	band, target, rate := Series{Name: "tolerance", Shape: Band}, Series{Name: "target", Shape: Curve}, Series{Name: "rate", Shape: Line}
	// The second in which a sprayer starts or stops can have any rate at all, and would flatten the rest.
	ceiling, clipped := 3*unit.FromSI(float64(*job.Rate)), false
	for i, span := range job.History {
		if i > 0 && span.From > job.History[i-1].To {
			for _, series := range []*Series{&band, &target, &rate} {
				series.addPoint(none, none, none)
			}
		}
		aim := unit.FromSI(span.Target)
		if aim == 0 {
			aim = none
		}
		for _, at := range []float64{clock.FromSI(span.From), clock.FromSI(span.To)} {
			band.addPoint(at, aim*(1+span.Tolerance), aim*(1-span.Tolerance))
			target.addPoint(at, aim, none)
		}
		for _, value := range slices.Compact([]spray.Rate{span.Rate, span.Low, span.High, span.Rate}) {
			y := unit.FromSI(float64(value))
			rate.addPoint(clock.FromSI((span.From+span.To)/2), min(y, ceiling), none)
			clipped = clipped || y > ceiling
		}
	}
	plot := Plot{Title: "Rate against time", X: Axis{Label: units.Heading("time", clock)}, Y: Axis{Label: units.Heading("rate", unit)}, Series: []Series{rate}}
	if job.Target != nil {
		plot.Series = []Series{band, target, rate}
	}
	if clipped {
		plot.Limits = []Limit{{"peaks are cut here", ceiling}}
	}
	return plot
}
