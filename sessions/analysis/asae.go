package analysis

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"fieldgauge/calc/signal"
	"fieldgauge/calc/units"
)

// asaeLimit is what ASAE recommended in 1968 for a 1⅜ in PTO shaft.
var asaeLimit = units.Quantity{Number: 103.7, Unit: units.Must("kgf.m")}

const (
	// deadBand is the share of the limit within which a change of sign is only an idle shaft's noise.
	deadBand = 0.05
	// repeatedly is the changes of sign that it takes to go into reverse twice.
	repeatedly = 3
)

// ASAE is a run judged against the limit for a PTO shaft, in the channel's unit.
type ASAE struct {
	Limit   float64 `json:"limit"`          // less Reverse
	Reverse float64 `json:"reverse_torque"` // 0 unless the load reverses repeatedly
	Within  *bool   `json:"within"`         // nil if readings over range hide the answer
	Verdict string  `json:"verdict"`
}

func words(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

// isPTO goes by the rig's name. TDP is the Portuguese for it, and TDF the Spanish.
func isPTO(rigName string) bool {
	return slices.ContainsFunc(words(rigName), func(word string) bool { return word == "pto" || word == "tdp" || word == "tdf" })
}

func judge(r *signal.Result) *ASAE {
	a := &ASAE{Limit: asaeLimit.In(r.Unit)}
	named := "the ASAE limit for a 1⅜ in PTO shaft, " + r.Amount(a.Limit)
	if r.Reversals >= repeatedly {
		a.Reverse = min(r.Max, -r.Min)
		a.Limit = max(a.Limit-a.Reverse, 0)
		named += fmt.Sprintf(" less %s of repeated reverse torque, which leaves %s", r.Amount(a.Reverse), r.Amount(a.Limit))
	}
	peak := r.Amount(r.Peak())
	switch {
	case r.Peak() > a.Limit:
		if r.OverRange > 0 {
			peak += " or more"
		}
		a.Within, a.Verdict = new(false), fmt.Sprintf("The run went over %s: its peak is %s.", named, peak)
	case r.OverRange > 0:
		a.Verdict = fmt.Sprintf("Readings over range hide whether the run kept within %s.", named)
	default:
		a.Within, a.Verdict = new(true), fmt.Sprintf("The run kept within %s: its peak is %s.", named, peak)
	}
	return a
}
