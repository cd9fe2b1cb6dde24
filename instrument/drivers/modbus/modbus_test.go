package modbus_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/pelletier/go-toml/v2"

	"fieldgauge/calc/units"
	"fieldgauge/instrument/drivers/modbus"
	"fieldgauge/instrument/drivers/modbus/modbustest"
	"fieldgauge/instrument/drivertest"
)

const askDecimals, askAll = "01 03 00 08 00 02 45 C9", "01 03 00 00 00 06 C5 C8"

func TestDYN200Transcript(t *testing.T) {
	replies := map[string]string{
		askDecimals: "\x01\x03\x04\x00\x00\x00\x02\x7b\xf2",
		askAll:      "\x01\x03\x0C\xFF\xFF\xFB\x2E\x00\x00\x15\x18\x00\x00\x02\xBA\xF4\xE1",
	}
	l := &line{end: 40 * ms, serve: func(l *line, request []byte) { l.send(3*ms, []byte(replies[fmt.Sprintf("% X", request)])) }}
	sink := play(t, modbus.NewDYN200, "", l)
	if diff := cmp.Diff([]string{askDecimals, askAll, askAll}, l.sent); diff != "" {
		t.Error(diff)
	}
	if got := sink.Table(); got != "torque (N·m),speed (rpm)|-12.34,540.0|-12.34,540.0" || sink.Rejected != nil {
		t.Error(got, sink.Rejected)
	}
}

func TestDYN200Settings(t *testing.T) {
	for text, want := range map[string]string{
		"torque_decimals = 3":        "|-1.234,540.0",
		"speed_decimals = 0":         "|-12.34,5400",
		"read_speed_decimals = true": "|-12.34,5.400",
		"overload = [-1234]":         "|over,540.0",
		`register = [{name = "power", address = 4, type = "uint32", unit = "W"}]`: "|-12.34,540.0,698",
	} {
		device := modbustest.NewDYN200()
		device.Holding[0x21] = 3
		if got := play(t, modbus.NewDYN200, text, serving(100*ms, device)).Table(); !strings.HasSuffix(got, want) {
			t.Errorf("%s: %s", text, got)
		}
	}
}

func TestDecimalsAreReadOnEachConnection(t *testing.T) {
	driver, sink, device := build(t, modbus.NewDYN200, ""), new(drivertest.Sink), modbustest.NewDYN200()
	for _, decimals := range []uint16{2, 1, 9} {
		device.Holding[9] = decimals
		sink.Play(driver, serving(20*ms, device))
	}
	if got := sink.Table(); got != "torque (N·m),speed (rpm)|-12.34,540.0|-123.4,540.0" || !holds(sink.Notices, "9 decimals for torque") {
		t.Error(got, sink.Notices)
	}
}

func TestDecimalsAreReadAgainAfterSilence(t *testing.T) {
	device := modbustest.NewDYN200()
	sink := play(t, modbus.NewDYN200, "", &line{end: 4 * time.Second, serve: func(l *line, request []byte) {
		if l.now > time.Second && l.now < 3*time.Second {
			device.Holding[9] = 1
		} else {
			l.send(3*ms, device.Reply(request))
		}
	}})
	if got := slices.Compact(sink.Column("torque")); !slices.Equal(got, []float64{-12.34, -123.4}) || len(sink.Notices) != 2 {
		t.Error(got, sink.Notices)
	}
}

func TestRateAndGap(t *testing.T) {
	for baud, gap := range map[int]time.Duration{0: 4010 * time.Microsecond, 4800: 8020 * time.Microsecond, 115200: 1750 * time.Microsecond} {
		driver, _ := modbus.NewDYN200(modbus.Settings{Baud: baud})
		l := serving(10*time.Second, modbustest.NewDYN200())
		if got := new(drivertest.Sink).Play(driver, l).Batch.Len(); got != 500 {
			t.Errorf("%d baud: %d samples in 10 s", baud, got)
		}
		if least := slices.Min(l.silences); least < gap || least > gap+ms {
			t.Errorf("%d baud: a gap of %v", baud, least)
		}
	}
}

func TestFormats(t *testing.T) {
	for _, c := range []struct {
		keys  string
		words [2]uint16
		want  string
	}{
		{``, [2]uint16{0xffff}, "65535"},
		{`type = "int16"`, [2]uint16{0x8000}, "-32768"},
		{`scale = 0.01`, [2]uint16{1250}, "12.50"},
		{`scale = -0.25`, [2]uint16{6}, "-1.50"},
		{`scale = 10`, [2]uint16{698}, "6980"},
		{`type = "uint32"`, [2]uint16{0xffff, 0xfffe}, "4294967294"},
		{"type = 'uint32'\nscale = 0.999999999", [2]uint16{0xffff, 0xffff}, "4294967290.705032705"},
		{"type = 'int32'\nword_order = 'low_first'", [2]uint16{0xfb2e, 0xffff}, "-1234"},
		{`type = "float32"`, [2]uint16{0x3dcc, 0xcccd}, "0.1"},
		{"type = 'float32'\nword_order = 'low_first'\nscale = 1000", [2]uint16{0, 0xc148}, "-12500"},
		{`type = "float32"`, [2]uint16{0x7fc0, 0}, ""},
		{`type = "float32"`, [2]uint16{0xff80, 0}, "over"},
		{"type = 'float32'\noverload = [9999]", [2]uint16{0x461c, 0x3c00}, "over"},
		{"type = 'int16'\noverload = [0x7fff, 0x8000]", [2]uint16{0x8000}, "over"},
	} {
		device := modbustest.Device{Address: 1, Holding: map[int]uint16{7: c.words[0], 8: c.words[1]}}
		sink := play(t, modbus.New, "[[register]]\nname = 'x'\naddress = 7\n"+c.keys, serving(50*ms, device))
		if got := sink.Table(); got != strings.TrimSuffix("x|"+c.want, "|") {
			t.Errorf("%s: got %s, want %s", c.keys, got, c.want)
		}
	}
}

func TestNeighboursShareARequest(t *testing.T) {
	l := serving(90*ms, modbustest.Device{Address: 1, Holding: map[int]uint16{0: 1, 1: 0, 2: 2, 4: 3}, Input: map[int]uint16{5: 4}},
		modbustest.Device{Address: 9, Holding: map[int]uint16{300: 5}})
	sink := play(t, modbus.New, `register = [{name = "e", device = 9, address = 300}, {name = "b", address = 1, type = "int32"},
		{name = "a", address = 0, unit = "bar"}, {name = "c", address = 4}, {name = "d", address = 5, function = 4}]`, l)
	for i := range l.sent {
		l.sent[i] = l.sent[i][:17]
	}
	if diff := cmp.Diff([]string{"01 03 00 00 00 03", "01 03 00 04 00 01", "01 04 00 05 00 01", "09 03 01 2C 00 01"}, l.sent); diff != "" {
		t.Error(diff)
	}
	if got := sink.Table(); got != "e,b,a (bar),c,d|,2,1,3,4|5,,,," {
		t.Error(got)
	}
}

func TestALongMapIsSplit(t *testing.T) {
	device, text := modbustest.Device{Address: 1, Holding: map[int]uint16{}}, ""
	for i := range 64 {
		device.Holding[2*i], device.Holding[2*i+1] = 0, uint16(i)
		text += fmt.Sprintf("[[register]]\nname = 'r%d'\naddress = %d\ntype = 'int32'\n", i, 2*i)
	}
	sink := play(t, modbus.New, text, serving(50*ms, device))
	only(t, sink, "r61", 61, 1)
	only(t, sink, "r63", 63, 1)
}

func TestMistakesNameTheirKey(t *testing.T) {
	const first = `register = [{name = "a", address = 0}, `
	for text, key := range map[string]string{
		`timeout = "200"`: "timeout", `timeout = "0s"`: "timeout", `rate = "5kg"`: "rate", `rate = "0Hz"`: "rate", `gap = "-1ms"`: "gap",
		`retries = -1`: "retries", `device = 248`: "device", `torque_decimals = 5`: "torque_decimals", `overload = [0x100000000]`: "overload",
		"speed_decimals = 1\nread_speed_decimals = true":               "speed_decimals",
		first + `{address = 1}]`:                                       "register.1.name",
		first + `{name = "Torque", address = 1}]`:                      "register.1.name",
		first + `{name = "b"}]`:                                        "register.1.address",
		first + `{name = "b", address = 65535, type = "int32"}]`:       "register.1.address",
		first + `{name = "b", address = 1, type = "double"}]`:          "register.1.type",
		first + `{name = "b", address = 1, function = 6}]`:             "register.1.function",
		first + `{name = "b", address = 1, device = -1}]`:              "register.1.device",
		first + `{name = "b", address = 1, word_order = "low_first"}]`: "register.1.word_order",
		first + `{name = "b", address = 1, scale = nan}]`:              "register.1.scale",
		first + `{name = "b", address = 1, overload = [65536]}]`:       "register.1.overload",
	} {
		_, err := modbus.NewDYN200(settings(t, text))
		if field, _ := errors.AsType[units.FieldError](err); field.Name != key {
			t.Errorf("%s: %v", text, err)
		}
	}
	for text, key := range map[string]string{"": "register", "speed_decimals = 1": "speed_decimals"} {
		if _, err := modbus.New(settings(t, text)); err == nil || !strings.HasPrefix(err.Error(), key+": ") {
			t.Errorf("%s: %v", text, err)
		}
	}
}

func TestSettingsRoundTrip(t *testing.T) {
	want := settings(t, "retries = 0\nspeed_decimals = 0\nrate = '5Hz'\n[[register]]\nname = 'a'\naddress = 0\nscale = 0.1\noverload = [-1]")
	text, _ := toml.Marshal(want)
	if diff := cmp.Diff(want, settings(t, string(text))); diff != "" {
		t.Error(diff)
	}
	if text, _ := toml.Marshal(modbus.Settings{Baud: 9600}); len(text) > 0 {
		t.Errorf("%s", text)
	}
}

func TestSignature(t *testing.T) {
	s := modbus.DYN200Signature()
	reply := modbustest.DYN200(s.Query)
	if fmt.Sprintf("% X", s.Query) != askDecimals || !s.Matches(reply) || !s.Matches(slices.Concat(s.Query, reply, []byte{0})) {
		t.Errorf("% X is answered by % X", s.Query, reply)
	}
	for _, heard := range [][]byte{nil, s.Query, reply[:8], modbustest.Frame(1, 0x83, 2), modbustest.Frame(1, 3, 4, 0, 0, 0, 5), modbustest.Frame(2, 3, 4, 0, 0, 0, 2)} {
		if s.Matches(heard) {
			t.Errorf("% X matches", heard)
		}
	}
}

func TestRunEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	l := &line{end: time.Hour, serve: func(*line, []byte) { cancel() }}
	if err := build(t, modbus.NewDYN200, "").Run(ctx, l, new(drivertest.Sink)); !errors.Is(err, context.Canceled) || len(l.sent) != 1 {
		t.Error(err, l.sent)
	}
}
