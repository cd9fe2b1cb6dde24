package units

import (
	"math"
	"strings"
)

// StandardGravity defines the kilogram-force and the pound-force, in m/s².
const StandardGravity = 9.80665

// Exact by definition (NIST SP 811, appendix B).
const (
	inch   = 0.0254
	foot   = 12 * inch
	pound  = 0.45359237
	lbf    = pound * StandardGravity
	gallon = 231 * inch * inch * inch
	acre   = 43560 * foot * foot
	psi    = lbf / (inch * inch)
)

// An atom is a unit written as one word. Its first spelling is the printed one.
type atom struct {
	spellings string
	factor    float64
	kind      Kind
}

var atoms = []atom{
	{"m metre metres meter meters", 1, Length},
	{"km", 1e3, Length},
	{"cm", 1e-2, Length},
	{"mm", 1e-3, Length},
	{"µm um micron microns", 1e-6, Length},
	{`in inch inches "`, inch, Length},
	{"ft foot feet", foot, Length},
	{"yd yard yards", 3 * foot, Length},
	{"mi mile miles", 5280 * foot, Length},
	{"ha hectare hectares", 1e4, Area},
	{"ac acre acres", acre, Area},
	{"L l litre litres liter liters", 1e-3, Volume},
	{"mL ml cc", 1e-6, Volume},
	{"gal gallon gallons", gallon, Volume},
	{"qt", gallon / 4, Volume},
	{"pt", gallon / 8, Volume},
	{"floz", gallon / 128, Volume},
	{"kg", 1, Mass},
	{"g gram grams", 1e-3, Mass},
	{"mg", 1e-6, Mass},
	{"t tonne", 1e3, Mass},
	{"lb lbs", pound, Mass},
	{"oz", pound / 16, Mass},
	{"s sec secs second seconds", 1, Time},
	{"ms millis msec", 1e-3, Time},
	{"µs us micros", 1e-6, Time},
	{"ns", 1e-9, Time},
	{"min mins minute minutes", 60, Time},
	{"h hr hour hours", 3600, Time},
	{"Hz", 1, Frequency},
	{"kHz", 1e3, Frequency},
	{"rad", 1, Angle},
	{"mrad", 1e-3, Angle},
	{"deg ° degree degrees", math.Pi / 180, Angle},
	{"rev r turn turns", 2 * math.Pi, Angle},
	{"rpm", math.Pi / 30, AngularSpeed},
	{"mph", 5280 * foot / 3600, Speed},
	{"km/h kph kmh", 1 / 3.6, Speed},
	{"kn knot knots kt", 1852.0 / 3600, Speed},
	{"N newton newtons", 1, Force},
	{"mN", 1e-3, Force},
	{"daN", 10, Force},
	{"kN", 1e3, Force},
	{"kgf kp", StandardGravity, Force},
	{"gf", StandardGravity / 1e3, Force},
	{"tf", StandardGravity * 1e3, Force},
	{"lbf", lbf, Force},
	{"ozf", lbf / 16, Force},
	{"kip", 1e3 * lbf, Force},
	{"N·m Nm", 1, Torque},
	{"mN·m mNm", 1e-3, Torque},
	{"kN·m kNm", 1e3, Torque},
	{"daN·m daNm", 10, Torque},
	{"N·cm Ncm", 1e-2, Torque},
	{"N·mm Nmm", 1e-3, Torque},
	{"kgf·m kgfm mkgf kpm", StandardGravity, Torque},
	{"kgf·cm kgfcm", StandardGravity / 100, Torque},
	{"lbf·ft lbft ftlb ftlbs lbfft ftlbf", lbf * foot, Torque},
	{"lbf·in lbin inlb inlbs lbfin inlbf", lbf * inch, Torque},
	{"ozf·in ozin inoz ozfin", lbf * inch / 16, Torque},
	{"J", 1, Energy},
	{"kJ", 1e3, Energy},
	{"MJ", 1e6, Energy},
	{"Wh", 3600, Energy},
	{"kWh", 3.6e6, Energy},
	{"W watt watts", 1, Power},
	{"mW", 1e-3, Power},
	{"kW", 1e3, Power},
	{"MW", 1e6, Power},
	{"cv PS", 75 * StandardGravity, Power},
	{"hp", 550 * lbf * foot, Power},
	{"Pa", 1, Pressure},
	{"hPa", 1e2, Pressure},
	{"kPa", 1e3, Pressure},
	{"MPa", 1e6, Pressure},
	{"GPa", 1e9, Pressure},
	{"bar", 1e5, Pressure},
	{"mbar", 1e2, Pressure},
	{"atm", 101325, Pressure},
	{"psi", psi, Pressure},
	{"ksi kpsi", 1e3 * psi, Pressure},
	{"Mpsi", 1e6 * psi, Pressure},
	{"V volt volts", 1, Voltage},
	{"mV", 1e-3, Voltage},
	{"µV uV", 1e-6, Voltage},
	{"A amp amps", 1, Current},
	{"mA", 1e-3, Current},
	{"Ah", 3600, Charge},
	{"mAh", 3.6, Charge},
	{"Ω ohm ohms", 1, Resistance},
	{"kΩ kohm", 1e3, Resistance},
	{"L/min lpm", 1e-3 / 60, Flow},
	{"gal/min gpm", gallon / 60, Flow},
	{"gal/ac gpa GPA", gallon / acre, ApplicationRate},
	{"% percent", 1e-2, Ratio},
	{"ppm", 1e-6, Ratio},
	{"µε microstrain ue", 1e-6, Ratio},
	{"counts count pulses pulse", 1, Count},
	{"lx lux", 1, Illuminance},
	{"K", 1, Temperature},
}

// Temperature scales have an offset, so they stand alone and are never factors.
var (
	celsius    = Unit{Symbol: "°C", Kind: Temperature, Factor: 1, Offset: 273.15}
	fahrenheit = Unit{Symbol: "°F", Kind: Temperature, Factor: 5.0 / 9, Offset: 459.67 * 5 / 9}
	scales     = map[string]Unit{"°c": celsius, "degc": celsius, "c": celsius, "°f": fahrenheit, "degf": fahrenheit, "f": fahrenheit}
)

// findAtom takes the exact spelling, else one in another letter case where only
// one unit fits: "RPM" is rpm, but "mw" could be mW or MW.
func findAtom(word string) (Unit, bool) {
	var loose []Unit
	for _, a := range atoms {
		symbol, _, _ := strings.Cut(a.spellings, " ")
		unit := Unit{Symbol: symbol, Kind: a.kind, Factor: a.factor}
		for spelling := range strings.SplitSeq(a.spellings, " ") {
			if spelling == word {
				return unit, true
			}
			if strings.EqualFold(spelling, word) && (len(loose) == 0 || loose[len(loose)-1] != unit) {
				loose = append(loose, unit)
			}
		}
	}
	if len(loose) == 1 {
		return loose[0], true
	}
	return Unit{}, false
}
