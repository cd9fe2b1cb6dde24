// Package units reads, converts and prints quantities in SI, technical (kgf)
// and US units. The rest of fieldgauge computes in SI and comes here at its edges.
package units

// The base dimensions. Angle and volume count as bases so that look-alikes stay
// apart: rpm from Hz, a joule from a newton metre, L/ha from a length.
const (
	dimLength = iota
	dimMass
	dimTime
	dimCurrent
	dimAngle
	dimVolume
	dimTemperature
	dimCount
	dimLight
	dimUnknown
	dimensions
)

// Kind is what a unit measures. Two units convert only if their kinds are equal.
type Kind [dimensions]int8

// The kinds that have a name.
var (
	Ratio              = Kind{}
	Length             = Kind{dimLength: 1}
	Mass               = Kind{dimMass: 1}
	Time               = Kind{dimTime: 1}
	Current            = Kind{dimCurrent: 1}
	Angle              = Kind{dimAngle: 1}
	Volume             = Kind{dimVolume: 1}
	Temperature        = Kind{dimTemperature: 1}
	Count              = Kind{dimCount: 1}
	Illuminance        = Kind{dimLight: 1}
	Unknown            = Kind{dimUnknown: 1}
	Area               = Length.Times(Length)
	Speed              = Length.Per(Time)
	Acceleration       = Speed.Per(Time)
	Frequency          = Ratio.Per(Time)
	AngularSpeed       = Angle.Per(Time)
	Force              = Mass.Times(Acceleration)
	Torque             = Force.Times(Length)
	Energy             = Torque.Times(Angle)
	Power              = Energy.Per(Time)
	Pressure           = Force.Per(Area)
	Voltage            = Power.Per(Current)
	Resistance         = Voltage.Per(Current)
	Charge             = Current.Times(Time)
	Flow               = Volume.Per(Time)
	ApplicationRate    = Volume.Per(Area)
	Inertia            = Mass.Times(Area)
	TorsionalStiffness = Torque.Per(Angle)
)

// Times is the kind of a product.
func (k Kind) Times(other Kind) Kind { return k.raise(other, 1) }

// Per is the kind of a quotient.
func (k Kind) Per(other Kind) Kind { return k.raise(other, -1) }

func (k Kind) raise(other Kind, power int) Kind {
	for i := range k {
		k[i] += other[i] * int8(power)
	}
	return k
}

// String names the kind with its article, as in "a torque".
func (k Kind) String() string {
	if f, ok := families[k]; ok {
		return f.name
	}
	return "a quantity of another kind"
}

// Usual lists the units in which people read this kind, the commonest first.
func (k Kind) Usual() []Unit {
	var usual []Unit
	for _, symbol := range families[k].symbols {
		usual = append(usual, Must(symbol))
	}
	return usual
}

type family struct {
	name    string
	symbols []string
}

var families = map[Kind]family{
	Ratio:              {"a ratio", []string{"%", "mV/V"}},
	Length:             {"a length", []string{"mm", "cm", "m", "in", "ft"}},
	Mass:               {"a mass", []string{"kg", "g", "lb"}},
	Time:               {"a time", []string{"s", "ms", "min", "h"}},
	Current:            {"a current", []string{"A", "mA"}},
	Angle:              {"an angle", []string{"deg", "rad"}},
	Volume:             {"a volume", []string{"L", "mL", "gal"}},
	Temperature:        {"a temperature", []string{"°C", "°F"}},
	Count:              {"a count", []string{"counts"}},
	Illuminance:        {"an illuminance", []string{"lx"}},
	Area:               {"an area", []string{"ha", "m2", "ac"}},
	Speed:              {"a speed", []string{"km/h", "m/s", "mph"}},
	Acceleration:       {"an acceleration", []string{"m/s2", "ft/s2"}},
	Frequency:          {"a frequency", []string{"Hz"}},
	AngularSpeed:       {"a shaft speed", []string{"rpm", "rad/s"}},
	Force:              {"a force", []string{"N", "kgf", "lbf"}},
	Torque:             {"a torque", []string{"N.m", "kgf.m", "lbf.ft"}},
	Energy:             {"an energy", []string{"kWh", "kJ"}},
	Power:              {"a power", []string{"kW", "cv", "hp", "W"}},
	Pressure:           {"a pressure", []string{"bar", "kPa", "kgf/cm2", "psi"}},
	Voltage:            {"a voltage", []string{"V", "mV"}},
	Resistance:         {"a resistance", []string{"ohm"}},
	Charge:             {"a charge", []string{"Ah"}},
	Flow:               {"a flow", []string{"L/min", "gal/min"}},
	ApplicationRate:    {"an application rate", []string{"L/ha", "gal/ac"}},
	Inertia:            {"a moment of inertia", []string{"kg.m2"}},
	TorsionalStiffness: {"a torsional stiffness", []string{"N.m/rad", "N.m/deg"}},
}
