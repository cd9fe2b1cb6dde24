package design

import (
	"encoding/json"

	"fieldgauge/calc/sheet"
	"fieldgauge/calc/units"
)

// Result is a design worked out. All its numbers are finite.
type Result struct {
	Inputs, Steps sheet.Table
	Outputs       []Output
	Warnings      []string
	Pass          *bool // nil if the design has no verdict; Warnings says why it fails
	Plot          *Plot
	Meter         *Meter
}

// Output is one answer. Value is in Unit, which its JSON Key names too.
type Output struct {
	Key, Label string
	Value      float64
	Unit       units.Unit
}

// String is the value with its unit.
func (o Output) String() string { return withUnit(o.Value, o.Unit) }

// Plot is curves, and the design's own points on them.
type Plot struct {
	Title, XLabel, YLabel string
	Series                []Series
	Marks                 []Point
}

// Series is one curve.
type Series struct {
	Name   string
	Points []Point
}

// Point is in the units that the plot's labels name.
type Point struct{ X, Y float64 }

// Meter is what a torquemeter's design expects its calibration to find.
type Meter struct {
	FullScale float64        // N·m; 0 if the design does not say
	Signal    units.Quantity // at full scale, in V, mV/V or deg
	Supply    float64        // V, or 0
}

// Table is the outputs, a row each.
func (r *Result) Table() sheet.Table {
	table := sheet.Table{Title: "Results"}
	for _, o := range r.Outputs {
		table.Add(o.Label, o.String())
	}
	return table
}

// MarshalJSON gives each output under its key, beside pass, warnings, inputs and steps.
func (r *Result) MarshalJSON() ([]byte, error) {
	type input struct {
		Name    string `json:"name"`
		Given   string `json:"given"`
		TakenAs string `json:"taken_as"`
	}
	type step struct {
		Name    string `json:"name"`
		Formula string `json:"formula"`
		Value   string `json:"value"`
	}
	rest := struct {
		Pass     *bool    `json:"pass,omitempty"`
		Warnings []string `json:"warnings"`
		Inputs   []input  `json:"inputs"`
		Steps    []step   `json:"steps"`
	}{Pass: r.Pass, Warnings: append([]string{}, r.Warnings...)}
	for _, row := range r.Inputs.Rows {
		rest.Inputs = append(rest.Inputs, input{row[0], row[1], row[2]})
	}
	for _, row := range r.Steps.Rows {
		rest.Steps = append(rest.Steps, step{row[0], row[1], row[2]})
	}
	object := []byte("{")
	for _, o := range r.Outputs {
		number, err := json.Marshal(o.Value)
		if err != nil {
			return nil, err
		}
		object = append(object, `"`+o.Key+`":`+string(number)+","...)
	}
	tail, err := json.Marshal(rest)
	if err != nil {
		return nil, err
	}
	return append(object, tail[1:]...), nil
}
