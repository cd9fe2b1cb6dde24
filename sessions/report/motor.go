package report

import (
	"math"

	"fieldgauge/calc/torque"
	"fieldgauge/calc/units"
)

// MotorCurve is the report on a motor's curve, with its torques in the given unit.
func MotorCurve(c *torque.Curve, unit units.Unit, origin Origin) Document {
	doc := Document{Title: "Motor curve", Subtitle: origin.Source, Verdict: Verdict{Headline: c.Headline(unit), Details: c.Findings(unit)}}
	doc.Add(Facts{{"Source", origin.Source}, {"Date", dateText(origin.Date)}})
	figures := c.Table(unit)
	if figures.Headings == nil {
		figures.Headings = []string{"figure", "value", "remark"}
	}
	doc.Add(section(figures)...)

	rpm, x := units.Must("rpm"), Axis{Label: units.Heading("torque", unit)}
	speeds, powers := Series{Name: "readings"}, Series{Name: "readings"}
	for _, p := range c.Points {
		speeds.X, speeds.Y, powers.Y = append(speeds.X, unit.FromSI(p.Torque)), append(speeds.Y, rpm.FromSI(p.Speed)), append(powers.Y, p.Torque*p.Speed)
	}
	powers.X = speeds.X
	speed := Plot{Title: "Speed against torque", X: x, Y: Axis{Label: "speed (rpm)"}, Series: []Series{speeds}}
	power := Plot{Title: "Power at the shaft", X: x, Y: Axis{Label: "power (W)"}, Series: []Series{powers}}
	model := func(name string, shape Shape, end float64, speedAt func(torque float64) float64) {
		s := curve(name, 0, unit.FromSI(end), false, func(t float64) float64 { return rpm.FromSI(speedAt(unit.ToSI(t))) })
		p := curve(name, 0, unit.FromSI(end), false, func(t float64) float64 { return unit.ToSI(t) * speedAt(unit.ToSI(t)) })
		s.Shape, p.Shape = shape, shape
		speed.Series, power.Series = append(speed.Series, s), append(power.Series, p)
	}
	model("line", Curve, c.StallTorque, func(t float64) float64 { return rpm.ToSI(c.FreeSpeedRPM) * math.Max(0, 1-t/c.StallTorque) })
	if c.Quadratic != nil {
		model("quadratic", Line, c.HighTorque, c.Quadratic.SpeedAt)
	}
	doc.Add(speed, power)
	if len(c.Efficiency) > 0 {
		var measured Series
		for _, e := range c.Efficiency {
			measured.X, measured.Y = append(measured.X, unit.FromSI(e.Torque)), append(measured.Y, e.Percent)
		}
		doc.Add(Plot{Title: "Efficiency", X: x, Y: Axis{Label: "efficiency (%)"}, Series: []Series{measured}, Short: true})
	}
	doc.Add(Paragraph("Speed is fitted on torque by least squares. The greatest power is a quarter of the free speed times the stall torque. " +
		"Efficiency is the shaft's power over volts times amps, averaged over readings of like torque."))
	for _, note := range origin.Notes {
		doc.Add(Paragraph("Note: " + note + "."))
	}
	return doc
}
