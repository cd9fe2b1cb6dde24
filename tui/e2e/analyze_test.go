//go:build linux

package e2e

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
)

type analysed struct {
	N        int
	Mean     float64
	Cycles   [][2]float64
	Dominant *float64 `json:"dominant_hz"`
	Over     float64  `json:"over_limit_s"`
	Spectrum struct {
		Step    float64 `json:"step_hz"`
		Density []float64
	}
}

// ripplingRun is a torque at 500 Hz, with a ripple at 18 Hz and some roughness.
func ripplingRun(rows int) string {
	var text strings.Builder
	text.WriteString("time,torque (N.m),speed (rpm)\n")
	for i := range rows {
		fmt.Fprintf(&text, "%.3f,%.2f,540\n", float64(i)/500, 400+100*math.Sin(2*math.Pi*18*float64(i)/500)+float64(i*i%101)/10-5)
	}
	return text.String()
}

func TestAnalyzeATable(t *testing.T) {
	u := newUser(t)
	u.write("run.csv", ripplingRun(5000))
	got := decode[analysed](t, u.run("analyze", "run.csv", "--from", "2s", "--to", "0:05.998", "--limit", "0.4kN.m", "--json"))
	if got.N != 2000 || math.Abs(*got.Dominant-18) > 1e-6 || math.Abs(got.Over-2) > 0.05 || got.Cycles != nil {
		t.Errorf("%+v", got)
	}
	text := u.run("analyze", "run.csv", "--pto", "--cycles", "--report", "run.html")
	if page, err := os.ReadFile(u.path("run.html")); err != nil || !strings.Contains(string(page), "kept within the ASAE limit") {
		t.Errorf("the report lacks the verdict: %v", err)
	}
	for _, want := range []string{"5000 samples", "kept within the ASAE limit", " cv, ", "universal joints", "Rainflow count"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestAnalyzeARecordingOrAPipe(t *testing.T) {
	u := newUser(t)
	const text = "load\n0\n4\n1\n3\n0\n"
	u.try(text, "record", "--port", "-", "--out", "run.db")
	piped, _, _ := u.try(text, "analyze", "-", "--cycles", "--json")
	for _, answer := range []string{piped, u.run("analyze", "run.db", "--cycles", "--json")} {
		if got := decode[analysed](t, answer); got.N != 5 || fmt.Sprint(got.Cycles) != "[[2 1] [4 1]]" || got.Dominant != nil {
			t.Errorf("%+v", got)
		}
	}
}

func TestAnalyzeTellsAWrongCallFromABadFile(t *testing.T) {
	u := newUser(t)
	const text = "time,y (V)\n0,1\n2,1\n1,1\n"
	if _, stderr, status := u.try(text, "analyze", "-"); status != 1 || !strings.Contains(stderr, "line 4") {
		t.Errorf("exit %d: %s", status, stderr)
	}
	if _, stderr, status := u.try(text, "analyze", "-", "--limit", "3kg"); status != 2 || !strings.Contains(stderr, "--limit") {
		t.Errorf("exit %d: %s", status, stderr)
	}
}
