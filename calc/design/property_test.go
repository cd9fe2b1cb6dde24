package design

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"fieldgauge/calc/units"
)

// systems gives each usual unit in SI, technical and US units.
var systems = map[string][3]string{
	"N.m": {"N.m", "kgf.cm", "lbf.ft"}, "N": {"N", "kgf", "lbf"}, "kg": {"kg", "t", "lb"},
	"MPa": {"Pa", "kgf/mm2", "ksi"}, "GPa": {"GPa", "kgf/cm2", "psi"}, "mm": {"m", "cm", "in"}, "m": {"mm", "cm", "ft"},
	"deg": {"rad", "deg", "rev"}, "rpm": {"rad/s", "rpm", "rev/s"}, "kg.m2": {"kg.m2", "kgf.m.s2", "lb.ft2"},
	"km/h": {"m/s", "km/h", "mph"}, "kW": {"W", "cv", "hp"}, "V": {"V", "mV", "V"}, "ohm": {"ohm", "kohm", "ohm"},
	"Ah": {"A.s", "Ah", "mAh"}, "mV/V": {"V/V", "mV/V", "uV/V"},
}

func TestOneDesignInThreeSystemsOfUnitsGivesOneAnswer(t *testing.T) {
	for _, c := range Calculators() {
		answered := 0
		rapid.Check(t, func(t *rapid.T) {
			typed := [3]map[string]string{c.Example(), c.Example(), c.Example()}
			for _, in := range c.Inputs {
				if in.Unit == "" || in.Example == "" {
					continue
				}
				q, _ := units.ParseQuantity(in.Example)
				si := q.SI() * rapid.Float64Range(0.6, 1.6).Draw(t, in.Name)
				for i, symbol := range systems[in.Unit] {
					typed[i][in.Name] = fmt.Sprint(units.Must(symbol).FromSI(si), " ", symbol)
				}
			}
			want, fault := c.Solve(typed[0])
			for _, other := range typed[1:] {
				got, err := c.Solve(other)
				if (err == nil) != (fault == nil) {
					t.Fatalf("%s: %v, but in SI %v", c.Name, err, fault)
				} else if err != nil {
					continue
				}
				answered++
				same := slices.EqualFunc(got.Outputs, want.Outputs, func(a, b Output) bool { return a.Key == b.Key && near(a.Value, b.Value, 1e-9) })
				if !same || len(got.Warnings) != len(want.Warnings) || !reflect.DeepEqual(got.Pass, want.Pass) {
					t.Fatalf("%s: %v gives\n%v, but in SI\n%v", c.Name, other, got, want)
				}
			}
		})
		if answered == 0 {
			t.Errorf("%s refused every design", c.Name)
		}
	}
}

func anyText(in Input) *rapid.Generator[string] {
	number := func(format string) *rapid.Generator[string] {
		return rapid.Custom(func(t *rapid.T) string {
			return fmt.Sprintf(format, rapid.Float64Range(1, 9).Draw(t, "digits"), rapid.IntRange(-10, 9).Draw(t, "power"), in.Unit)
		})
	}
	odd := []string{"", "0", "1", "5", "500", "NaN", "Inf", "1e308" + in.Unit, "5e-324" + in.Unit, "1e300:1e-300", "1:0", "3kg", "20°C"}
	return rapid.OneOf(number("%fe%d%s"), number("%fe%d%s"), number("%.0fe%d%s"), number("-%fe%d%s"), rapid.SampledFrom(append(odd, in.Choices...)), rapid.String())
}

func TestNoInputPanicsOrGivesANumberThatIsNotFinite(t *testing.T) {
	for _, c := range Calculators() {
		rapid.Check(t, func(t *rapid.T) {
			// Changes that are accepted pile up, so that designs get far from the example.
			typed := c.Example()
			for range 12 {
				in := rapid.SampledFrom(c.Inputs).Draw(t, "input")
				before := typed[in.Name]
				typed[in.Name] = anyText(in).Draw(t, in.Name)
				r, err := c.Solve(typed)
				if err != nil {
					fault, _ := errors.AsType[units.FieldError](err)
					if !slices.ContainsFunc(c.Inputs, func(in Input) bool { return in.Name == fault.Name }) {
						t.Fatalf("%s: %q names no input", c.Name, err)
					}
					typed[in.Name] = before
					continue
				}
				// JSON has no NaN or infinity, so encoding finds any.
				if _, err := json.Marshal([]any{r, r.Plot, r.Meter}); err != nil {
					t.Fatalf("%s %v: %v", c.Name, typed, err)
				}
				for _, o := range r.Outputs {
					if o.Value < 0 {
						t.Fatalf("%s %v: %s is %v", c.Name, typed, o.Key, o.Value)
					}
				}
			}
		})
	}
}

func TestTheSpeedRatiosExtremesAreThoseOfItsCurve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		angle, twist := rapid.Float64Range(1, 45).Draw(t, "angle"), rapid.Float64Range(1, 180).Draw(t, "twist")
		r, err := uJoint().Solve(map[string]string{"angle": fmt.Sprint(angle, "deg"), "twist": fmt.Sprint(twist, "deg")})
		if err != nil {
			t.Fatal(err)
		}
		least, most := math.Inf(1), 0.0
		for _, p := range r.Plot.Series[0].Points {
			least, most = min(least, p.Y), max(most, p.Y)
		}
		if !near(output(r, "ratio_min"), least, 2e-3) || !near(output(r, "ratio_max"), most, 2e-3) {
			t.Fatalf("%v, but the curve runs from %v to %v", r.Outputs, least, most)
		}
	})
}

func TestTheSpringLengthSolvesTheStressEquation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(name string, usual float64) float64 { return usual * rapid.Float64Range(0.1, 10).Draw(t, name) }
		s := springs{draw("T", 2), draw("h", 0.5*mm), 2e11, draw("a", 20*mm), draw("e", 5*mm), 4, draw("rotation", degree), draw("stress", 2e8)}
		width := s.widest() * rapid.Float64Range(0.01, 0.99).Draw(t, "width")
		c, inertia := s.length(width), s.inertia(width)
		turning := -s.modulus * inertia * s.rotation / c
		force := (s.torque + s.count*turning) / (s.count * (c/2 + s.arm))
		if stress := (force*(c-s.offset) - (force*c/2 - turning)) * s.thickness / (2 * inertia); c <= s.offset || !near(stress, s.stress, 1e-7) {
			t.Fatalf("at %v m the stress is %v, not %v", c, stress, s.stress)
		}
	})
}
