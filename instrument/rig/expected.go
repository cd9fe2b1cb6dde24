package rig

import (
	"errors"
	"fmt"
	"strings"

	"fieldgauge/calc/torque"
	"fieldgauge/calc/units"
)

// ParseGain reads a gain such as "19.5 kgf.m per V" or "1 N.m per mV/V".
func ParseGain(text Amount) (torque.Expected, error) {
	above, below, _ := strings.Cut(string(text), " per ")
	load, loadErr := units.ParseQuantity(above)
	signal, signalErr := units.Parse(below)
	switch {
	case errors.Join(loadErr, signalErr) != nil || load.Unit.None() || signal.None():
		return torque.Expected{}, fmt.Errorf(`%q is not a gain; write a load per unit of signal, as in "19.5 kgf.m per V"`, text)
	case load.Number <= 0:
		return torque.Expected{}, errors.New("must be above 0")
	}
	return torque.Expected{Gain: load.Number, Load: load.Unit, Signal: signal}, nil
}

// ExpectedGain is what a channel's design leads one to expect of its calibration; empty if nothing.
func (r Rig) ExpectedGain(channel string) Amount {
	if i := r.channelNamed(channel); i >= 0 {
		return r.Channels[i].ExpectedGain
	}
	return ""
}
