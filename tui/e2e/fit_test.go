//go:build linux

package e2e

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
)

// upAndDown lies 0.01 V either side of output = 0.1 + 0.05·torque: 1 % of full scale.
const upAndDown = "Bench 2\nrun;torque (kgf·m);output [V]\nup;0;0,09\nup;10;0,59\nup;15;n/a\nup;20;1,09\ndown;20;1,11\ndown;10;0,61\ndown;0;0,11\n"

const benchRig = `name = "Bench"
[[link]]
port = "/dev/null"
[[channel]]
name = "torque"
from = "ch1"
signal = "V"
unit = "N.m"
tolerance = "0.5%"
`

func agrees(got, want float64) bool { return math.Abs(got-want) < 1e-9 }

func TestFitReadsStandardInputAndOwnsUpToRowsLeftOut(t *testing.T) {
	u := newUser(t)
	stdout, stderr, status := u.try(upAndDown, "fit", "-", "--x", "TORQUE", "--y", "3", "--by", "run", "--alpha", "5%", "--at", "600mV", "--json")
	if status != 0 || stderr != "" {
		t.Fatal(status, stderr)
	}
	fit := decode[struct {
		Coefficients []float64
		Inverse      struct{ X float64 }
		Groups       []struct{ Name string }
		Alpha        float64
		Lines        []int
		Notes        []string
	}](t, stdout)
	if !slices.EqualFunc(fit.Coefficients, []float64{0.1, 0.05}, agrees) || !agrees(fit.Inverse.X, 10) || len(fit.Groups) != 2 || !agrees(fit.Alpha, 0.05) ||
		!slices.Equal(fit.Lines, []int{3, 4, 6, 7, 8, 9}) || !slices.Equal(fit.Notes, []string{"1 row left out (no value for output): line 5"}) {
		t.Errorf("%+v", fit)
	}
	text := u.run("fit", u.write("bench.csv", upAndDown), "--x", "torque", "--y", "output")
	for _, want := range []string{"output = 0.1 + 0.05·torque", "Analysis of variance", "Note: 1 row left out"} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in\n%s", want, text)
		}
	}
}

func TestFitAndCalibrateSayWhatIsWrong(t *testing.T) {
	u := newUser(t)
	u.write("bench.csv", upAndDown)
	u.write("bench.toml", benchRig)
	u.write("bare.csv", "x;y\n1;1,234\n2;2,345\n3;3,456\n")
	u.write("flat.csv", "x,y\n1,2\n1,3\n1,4\n")
	const fit, calibrate = "fit bench.csv --x torque --y output ", "calibrate bench.csv --load torque --signal output "
	for _, c := range []struct {
		args, want string
		status     int
	}{
		{fit + "--model power", "bench.csv: line 3", 1},
		{fit + "--by day", `--by: bench.csv has no column "day"; its columns are 1 run, 2 torque (kgf·m)`, 1},
		{"fit bench.csv --x run --y output", `line 3, column run: "up"`, 1},
		{"fit bare.csv --x x --y y", "--decimal", 1},
		{"fit flat.csv --x x --y y", "flat.csv: all x", 1},
		{"fit absent.csv --x x --y y", "cannot read absent.csv", 1},
		{fit + "--model poly:11", "--model", 2},
		{fit + "--alpha 5", "--alpha", 2},
		{fit + "--at 3kg", "--at", 2},
		{fit + "--decimal dot", "--decimal", 2},
		{fit + "--header-line 0", "--header-line", 2},
		{fit + "--report fit.doc", "--report", 2},
		{calibrate + "--tolerance 0", "--tolerance", 2},
		{calibrate + "--load-unit N.m", "the file has torque in kgf·m", 2},
		{calibrate + "--rig bench.toml", "--channel", 2},
		{calibrate + "--rig bench.toml --channel speed", "its channels are torque", 1},
		{"calibrate bare.csv --decimal comma --load x --signal y --rig bench.toml --channel torque", "--load-unit", 2},
		{"calibrate bare.csv --decimal comma --load x --signal y --rig bench.toml --channel torque --load-unit kg", "not a torque", 1},
	} {
		stdout, stderr, status := u.try("", strings.Fields(c.args)...)
		if status != c.status || stdout != "" || !strings.Contains(stderr, c.want) || strings.Count(stderr, "\n") > 2 {
			t.Errorf("%s: exit %d, %q %q", c.args, status, stdout, stderr)
		}
	}
}

func TestCalibrateSavesToARigAndComparesWithTheLast(t *testing.T) {
	u := newUser(t)
	type result struct {
		Gain, Zero float64
		Pass       bool
		Hysteresis float64  `json:"hysteresis_percent_fs"`
		GainChange *float64 `json:"gain_change_percent"`
		Saved      struct {
			Number int
			Path   string
		}
	}
	args := []string{"calibrate", u.write("bench.csv", upAndDown), "--load", "torque", "--signal", "output", "--run", "run",
		"--rig", u.write("bench.toml", benchRig), "--channel", "Torque", "--operator", "Ana Lúcia", "--report", "certificate.html", "--json"}
	first := decode[result](t, u.run(args...))
	if !agrees(first.Gain, 20) || !agrees(first.Zero, 0.1) || !agrees(first.Hysteresis, 2) || first.Pass || first.GainChange != nil || first.Saved.Number != 1 {
		t.Errorf("against the rig's 0.5 %%: %+v", first)
	}
	for _, path := range []string{first.Saved.Path, u.path("certificate.html")} {
		if text, err := os.ReadFile(path); err != nil || !strings.Contains(string(text), "Ana Lúcia") {
			t.Errorf("%s does not name the operator: %v", path, err)
		}
	}
	if _, stderr, status := u.try("", args...); status != 1 || !strings.Contains(stderr, "--force") {
		t.Errorf("over an old certificate: exit %d, %s", status, stderr)
	}
	second := decode[result](t, u.run(append(args, "--force", "--tolerance", "3%")...))
	if !second.Pass || second.GainChange == nil || !agrees(*second.GainChange, 0) || second.Saved.Number != 2 {
		t.Errorf("against 3 %%, with nothing saved by the refused call: %+v", second)
	}
}

func TestFitTakesARecordingAndWritesAPDF(t *testing.T) {
	u := newUser(t)
	if _, stderr, status := u.try("1,3\n2,5\n3,7\n4,9\n", "record", "--port", "-", "--out", "run.db"); status != 0 {
		t.Fatal(stderr)
	}
	fit := decode[struct{ Coefficients []float64 }](t, u.run("fit", "run.db", "--x", "ch1", "--y", "ch2", "--report", "fit.pdf", "--json"))
	document, err := os.ReadFile(u.path("fit.pdf"))
	if !slices.EqualFunc(fit.Coefficients, []float64{1, 2}, agrees) || !strings.HasPrefix(string(document), "%PDF") {
		t.Error(fit, err)
	}
}
