package cli

import (
	"cmp"
	"fmt"

	"fieldgauge/calc/joint"
	"fieldgauge/calc/units"
	"fieldgauge/sessions/report"
)

// jointSheetFlags say where a test's loads and displacements are in a file.
type jointSheetFlags struct {
	Load            string   `group:"A raw sheet" help:"The column of load readings." placeholder:"COL"`
	PressurePerLoad string   `group:"A raw sheet" help:"The pressure for a load reading of 1, such as 0.0166kgf/cm2." placeholder:"Q"`
	Area            string   `group:"A raw sheet" help:"The joint's area, in place of that, if the load column is a force." placeholder:"Q"`
	Probe           []string `group:"A raw sheet" sep:"none" help:"A probe's column. Repeat it for each." placeholder:"COL"`
	ProbeFactor     []string `group:"A raw sheet" sep:"none" help:"A probe's factor, in the same order. By default, 1." placeholder:"N"`
	PressureUnit    string   `help:"The unit of the pressures, if their heading does not give it." placeholder:"U"`
	LengthUnit      string   `help:"The unit of the displacements, if their headings do not give it." placeholder:"U"`
}

// jointStackFlags take the rig's own yielding out of a raw sheet.
type jointStackFlags struct {
	Solid      string `group:"A raw sheet" help:"The slope of a solid block, in µm per kgf/cm² or with a unit." placeholder:"X"`
	Interfaces string `group:"A raw sheet" help:"The interfaces in the stack: 5 for six rings." placeholder:"N"`
}

func (f jointStackFlags) rig(v *jointValues, raw bool) joint.Rig {
	if !raw {
		v.refuse(f != jointStackFlags{}, "probe", "--solid and --interfaces reduce the readings of probes; name their columns")
		return joint.Rig{Interfaces: 1}
	}
	return joint.Rig{Solid: v.slope("solid", f.Solid), Interfaces: v.Whole("interfaces", f.Interfaces, 1, 1000)}
}

// jointSheet is a test as read.
type jointSheet struct {
	points
	rig      joint.Rig
	readings []joint.Reading
}

// readSheet reads a test. The columns of pressure and of displacement are by default those named as their flags.
func (f jointSheetFlags) readSheet(a *app, file tableFlags, v *jointValues, rig joint.Rig, pressure, displacement columnFlag) (s jointSheet, err error) {
	byLoad := f.Load != ""
	v.refuse(byLoad && pressure.col != "", "load", "give it or "+pressure.flag+", but not both")
	v.refuse(byLoad && (f.PressurePerLoad == "") == (f.Area == ""), "load", "needs either --pressure-per-load or --area")
	v.refuse(!byLoad && f.PressurePerLoad+f.Area != "", "load", "name the column that --pressure-per-load or --area applies to")
	v.refuse(byLoad && f.PressureUnit != "", "pressure-unit", "does not apply to --load")
	v.refuse(len(f.Probe) > 0 && displacement.col != "", "probe", "give it or "+displacement.flag+", but not both")
	v.refuse(len(f.Probe) == 0 && len(f.ProbeFactor) > 0, "probe-factor", "needs --probe")
	if rig.PressurePerLoad = 1; f.PressurePerLoad != "" {
		rig.PressurePerLoad = v.pressure("pressure-per-load", f.PressurePerLoad)
	}
	area := v.area(f.Area)
	v.refuse(f.Area != "" && !(area >= 1e-4 && area <= 1e7), "area", "must be from 0.0001 to 10000000 cm²")
	for _, factor := range f.ProbeFactor {
		rig.ProbeFactors = append(rig.ProbeFactors, v.number("probe-factor", factor))
	}
	cols := []columnFlag{{pressure.flag, cmp.Or(pressure.col, pressure.flag[2:])}}
	if byLoad {
		cols[0] = columnFlag{"--load", f.Load}
	}
	for _, probe := range f.Probe {
		cols = append(cols, columnFlag{"--probe", probe})
	}
	if len(f.Probe) == 0 {
		cols = append(cols, columnFlag{displacement.flag, cmp.Or(displacement.col, displacement.flag[2:])})
	}
	if err := cmp.Or(v.Err, rig.Check(len(cols)-1)); err != nil {
		return s, sprayFault(err)
	} else if s.points, err = file.points(a, columnFlag{}, cols...); err != nil {
		return s, err
	}
	if load := s.columns[0]; f.Area != "" {
		if load.Unit.Kind != units.Force {
			return s, wrongCallf("--area: the heading of column %q gives no unit of force (N, kgf, lbf); use --pressure-per-load", load.Name)
		}
		rig.PressurePerLoad = joint.PressureUnit.FromSI(load.Unit.ToSI(1) / joint.AreaUnit.ToSI(area))
	} else if !byLoad {
		err = s.convert(0, joint.PressureUnit, "--pressure-unit", f.PressureUnit)
	}
	s.rig = rig
	return s, cmp.Or(err, s.takeReadings(f.LengthUnit))
}

func (s *jointSheet) takeReadings(lengthUnit string) error {
	for i := 1; i < len(s.columns); i++ {
		if len(s.rig.ProbeFactors) > 0 && lengthUnit == "" && s.columns[i].Unit.Kind != units.Length {
			continue // volts or counts, which the factor turns into µm
		} else if err := s.convert(i, joint.LengthUnit, "--length-unit", lengthUnit); err != nil {
			return err
		}
	}
	for row, load := range s.Values[0] {
		reading := joint.Reading{Load: load}
		for _, probe := range s.Values[1:] {
			reading.Probes = append(reading.Probes, probe[row])
		}
		s.readings = append(s.readings, reading)
	}
	return nil
}

type jointCycleFlags struct {
	Pressure string `help:"The column of pressure. By default, the one of that name." placeholder:"COL"`
	Approach string `help:"The column of the approach. By default, the one of that name." placeholder:"COL"`
	jointSheetFlags
}

func (f jointCycleFlags) reduce(a *app, file tableFlags, v *jointValues, rig joint.Rig) (jointSheet, []joint.Point, error) {
	s, err := f.readSheet(a, file, v, rig, columnFlag{"--pressure", f.Pressure}, columnFlag{"--approach", f.Approach})
	if err != nil {
		return s, nil, err
	}
	reduced, err := joint.Reduce(s.rig, s.readings)
	if err != nil {
		return s, nil, s.jointFault(err)
	}
	return s, reduced, nil
}

type jointFitCommand struct {
	jointCycleFlags
	jointStackFlags
	reportFlags
	tableFlags
}

func (c *jointFitCommand) Run(a *app) error {
	var v jointValues
	if err := c.check(c.File); err != nil {
		return err
	}
	s, reduced, err := c.reduce(a, c.tableFlags, &v, c.rig(&v, len(c.Probe) > 0))
	if err != nil {
		return err
	} else if len(c.Probe) > 0 && c.Solid == "" {
		s.notes = append(s.notes, "with no --solid, the rings' own compression counts as the joint's")
	}
	fit, err := joint.Fit(reduced)
	if err != nil {
		return s.jointFault(err)
	}
	fit.Remarks = append(fit.Remarks, s.rig.Remarks(s.readings)...)
	return jointAnswer(a, c.reportFlags, s.points, fit, report.JointFit(fit, s.origin()), fit.Table(), fit.RivalTable(), fit.PointTable())
}

type jointSolidCommand struct {
	Length     string `required:"" help:"The block's length between the probes' seats, such as 73.85mm." placeholder:"Q"`
	Slope      string `help:"Its slope in µm per kgf/cm², or with a unit, in place of a file." placeholder:"X"`
	Poisson    string `default:"0.25" help:"Poisson's ratio, for G. By default, 0.25." placeholder:"N"`
	File       string `arg:"" optional:"" help:"The block's test, as for joint fit."`
	Delimiter  string `group:"The file (all detected if not given)" help:"comma, semicolon, tab, space, pipe or none." placeholder:"D"`
	Decimal    string `group:"The file (all detected if not given)" help:"The decimal mark." placeholder:"point|comma"`
	Encoding   string `group:"The file (all detected if not given)" help:"The text's encoding." placeholder:"E"`
	Sheet      string `group:"The file (all detected if not given)" help:"A worksheet's name, or its number from 1." placeholder:"S"`
	HeaderLine *int   `group:"The file (all detected if not given)" help:"The line that names the columns." placeholder:"N"`
	NoHeader   bool   `group:"The file (all detected if not given)" help:"No line names the columns."`
	jointCycleFlags
	reportFlags
}

func (c *jointSolidCommand) Run(a *app) error {
	var v jointValues
	var s jointSheet
	length, slope, poisson := v.length("length", c.Length), v.slope("slope", c.Slope), v.number("poisson", c.Poisson)
	v.refuse((c.File == "") == (c.Slope == ""), "slope", "give either it or the file of the block's test")
	if err := cmp.Or(sprayFault(v.Err), c.check(c.File)); err != nil {
		return err
	} else if c.File != "" {
		var reduced []joint.Point
		file := tableFlags{File: c.File, Delimiter: c.Delimiter, Decimal: c.Decimal, Encoding: c.Encoding, Sheet: c.Sheet, HeaderLine: c.HeaderLine, NoHeader: c.NoHeader}
		if s, reduced, err = c.reduce(a, file, &v, joint.Rig{Interfaces: 1}); err != nil {
			return err
		} else if slope, err = joint.SolidSlope(reduced); err != nil {
			return s.jointFault(err)
		}
	}
	block, err := joint.Solid(slope, length, poisson)
	if err != nil {
		return sprayFault(err)
	}
	return jointAnswer(a, c.reportFlags, s.points, block, report.JointSheet("Solid block", block.Headline, nil, s.origin(), block.Table()), block.Table())
}

type jointShearCommand struct {
	Shear  string `help:"The column of shear stress. By default, the one of that name." placeholder:"COL"`
	Shift  string `help:"The column of one interface's shift. By default, the one of that name." placeholder:"COL"`
	Normal string `help:"The normal pressure during the test, to give R." placeholder:"Q"`
	Lever  string `group:"A raw sheet" help:"The probes' radius over the rings' mean radius: 3.165 on the published rig." placeholder:"N"`
	jointSheetFlags
	jointStackFlags
	reportFlags
	tableFlags
}

func (c *jointShearCommand) Run(a *app) error {
	var v jointValues
	if err := c.check(c.File); err != nil {
		return err
	}
	raw := len(c.Probe) > 0
	v.refuse(raw != (c.Lever != ""), "lever", fmt.Sprintf("goes with --probe: give both or neither (it is %v on the published rig)", joint.RigLever))
	normal, lever := v.pressure("normal", c.Normal), v.number("lever", cmp.Or(c.Lever, "1"))
	s, err := c.readSheet(a, c.tableFlags, &v, c.rig(&v, raw), columnFlag{"--shear", c.Shear}, columnFlag{"--shift", c.Shift})
	if err != nil {
		return err
	}
	reduced, err := joint.ReduceShear(s.rig, lever, s.readings)
	if err != nil {
		return s.jointFault(err)
	}
	fit, err := joint.FitShear(reduced, normal)
	if err != nil {
		return s.jointFault(err)
	}
	fit.Remarks = append(fit.Remarks, s.rig.Remarks(s.readings)...)
	return jointAnswer(a, c.reportFlags, s.points, fit, report.JointShear(fit, s.origin()), fit.Table())
}

type jointShearLawCommand struct {
	Pressure     string `default:"1" help:"The column of normal pressure. By default, the first." placeholder:"COL"`
	Kt           string `default:"2" help:"The column of Kt. By default, the second." placeholder:"COL"`
	Free         bool   `help:"Fit S too, instead of fixing it at 0.5."`
	PressureUnit string `help:"The unit of the pressures, if their heading does not give it." placeholder:"U"`
	KtUnit       string `help:"The unit of Kt, such as um/MPa, if its heading does not give it." placeholder:"U"`
	reportFlags
	tableFlags
}

func (c *jointShearLawCommand) Run(a *app) error {
	if err := c.check(c.File); err != nil {
		return err
	}
	p, err := c.points(a, columnFlag{}, columnFlag{"--pressure", c.Pressure}, columnFlag{"--kt", c.Kt})
	if err != nil {
		return err
	} else if err := cmp.Or(p.convert(0, joint.PressureUnit, "--pressure-unit", c.PressureUnit), p.convert(1, jointSlopeUnit, "--kt-unit", c.KtUnit)); err != nil {
		return err
	}
	var tests []joint.ShearTest
	for i, pressure := range p.Values[0] {
		tests = append(tests, joint.ShearTest{Pressure: pressure, Kt: p.Values[1][i]})
	}
	law, err := joint.FitShearLaw(tests, c.Free)
	if err != nil {
		return p.jointFault(err)
	}
	return jointAnswer(a, c.reportFlags, p, law, report.JointShearLaw(law, p.origin()), law.Table())
}

type jointRoughnessCommand struct {
	Height     string `default:"height" help:"The column of heights. By default, the one of that name." placeholder:"COL"`
	Position   string `help:"The column of positions, if the steps are not even." placeholder:"COL"`
	Levelled   bool   `help:"The profile's tilt is out already: measure from its mean height, not from a fitted line."`
	LengthUnit string `help:"The unit of the heights, if their heading does not give it." placeholder:"U"`
	reportFlags
	tableFlags
}

func (c *jointRoughnessCommand) Run(a *app) error {
	if err := c.check(c.File); err != nil {
		return err
	}
	cols := []columnFlag{{"--height", c.Height}}
	if c.Position != "" {
		cols = append(cols, columnFlag{"--position", c.Position})
	}
	p, err := c.points(a, columnFlag{}, cols...)
	if err != nil {
		return err
	} else if err := p.convert(0, joint.LengthUnit, "--length-unit", c.LengthUnit); err != nil {
		return err
	}
	profile := joint.Profile{Heights: p.Values[0], Levelled: c.Levelled}
	if c.Position != "" {
		profile.Positions = p.Values[1]
	}
	texture, err := joint.Roughness(profile)
	if err != nil {
		return p.jointFault(err)
	}
	return jointAnswer(a, c.reportFlags, p, texture, report.JointRoughness(texture, p.origin()), texture.Table())
}
