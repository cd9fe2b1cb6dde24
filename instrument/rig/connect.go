package rig

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"fieldgauge/calc/units"
	"fieldgauge/instrument"
	"fieldgauge/instrument/drivers/fg1"
	"fieldgauge/instrument/drivers/lines"
)

// NewDriver makes the driver that a link names; lines, if it names none.
func (l Link) NewDriver() (instrument.Driver, error) {
	tick, err := l.tick()
	if err != nil {
		return nil, err
	}
	switch strings.ToLower(strings.TrimSpace(l.Driver)) {
	case "", "lines":
		return lines.New(lines.Options{Fields: l.Fields, TimeField: l.TimeField, Tick: tick}), nil
	case "fg1":
		return fg1.New(), nil
	}
	return nil, fmt.Errorf("no driver is called %q; there are: lines, fg1", l.Driver)
}

func (l Link) tick() (time.Duration, error) {
	if l.TimeUnit == "" {
		return 0, nil
	}
	if l.TimeField == "" {
		return 0, errors.New("needs time_field, which names the field that holds the time")
	}
	unit, err := units.Parse(l.TimeUnit)
	if err != nil {
		return 0, err
	}
	return time.Duration(unit.ToSI(1)*1e9 + 0.5), unit.Expect(units.Time)
}
