package nmea_test

import (
	"slices"
	"strings"
	"testing"

	"fieldgauge/instrument"
	"fieldgauge/instrument/drivers/nmea"
	"fieldgauge/instrument/drivertest"
)

func play(bodies ...string) *drivertest.Sink {
	var text strings.Builder
	for _, body := range bodies {
		text.Write(instrument.Sentence(body))
	}
	return new(drivertest.Sink).Play(nmea.New(), &drivertest.Wire{Piped: true, Chunks: []drivertest.Chunk{{Data: text.String()}}})
}

func rmc(talker, clock, status, knots, mode string) string {
	return talker + "RMC," + clock + "," + status + ",2242.30000,S,04738.10000,W," + knots + ",90.5,211226,,," + mode
}

func TestOneSampleAFixAndNoneWithout(t *testing.T) {
	const vtg = "GPVTG,220.86,T,,M,2.550,N,4.724,K,A"
	for name, c := range map[string]struct {
		bodies []string
		want   []float64
	}{
		"RMC, with its VTG":      {[]string{rmc("GP", "120000", "A", "1.0", "A"), vtg, rmc("GP", "120001", "A", "2.0", "D"), vtg}, []float64{1.852, 3.704}},
		"VTG before RMC":         {[]string{vtg, rmc("GN", "120000", "A", "1.0", ""), vtg, rmc("GN", "120001", "A", "0.0", "R")}, []float64{1.852, 0}},
		"two talkers, one fix":   {[]string{rmc("GP", "120000", "A", "1.0", "A"), rmc("GL", "120000", "A", "1.0", "A")}, []float64{1.852}},
		"VTG alone":              {[]string{vtg, "BDVTG,1,T,,M,1.0,N,,K", "GPVTG,054.7,034.4,005.5,010.2"}, []float64{4.724, 1.852, 10.2}},
		"no fix is not zero":     {[]string{rmc("GP", "120000", "V", "0.0", ""), rmc("GP", "120001", "A", "0.0", "N"), rmc("GP", "120002", "A", "", "A")}, nil},
		"zeros that GGA disowns": {[]string{"GPGGA,,,,,,0,00,99.99,,,,,,", "GPVTG,0,T,,M,0.0,N,0.0,K", "GPVTG,0,T,,M,0.0,N,0.0,K,N"}, nil},
		"a maker's own":          {[]string{"PGRMC,A,218.8,100,,,,,5,A,3,1,2,4,30"}, nil},
		"midnight":               {[]string{rmc("GP", "235959", "A", "1.0", "A"), rmc("GP", "000000", "A", "1.0", "A")}, []float64{1.852, 1.852}},
	} {
		if sink := play(c.bodies...); !slices.Equal(sink.Column("speed"), c.want) || len(sink.Rejected) > 0 || !slices.IsSorted(sink.Batch.Times) {
			t.Errorf("%s: %v, rejecting %q", name, sink.Column("speed"), sink.Rejected)
		}
	}
}

func TestPositionIsKept(t *testing.T) {
	if got := play(rmc("GP", "120000", "A", "0.146", "A")).Table(); got != "speed (km/h),latitude (deg),longitude (deg),course (deg)|0.270392,-22.70500000,-47.63500000,90.5" {
		t.Errorf("got %s", got)
	}
}

func FuzzSentences(f *testing.F) {
	f.Add(rmc("GP", "120000", "A", "1.0", "A"), "GPVTG,220.86,T,,M,2.550,N,4.724,K,A")
	f.Fuzz(func(t *testing.T, first, second string) {
		sink := play(first, second, second)
		if speeds := sink.Column("speed"); len(speeds) != sink.Batch.Len() || len(speeds) > 0 && slices.Min(speeds) < 0 || !slices.IsSorted(sink.Batch.Times) {
			t.Fatalf("%s", sink.Table())
		}
	})
}
