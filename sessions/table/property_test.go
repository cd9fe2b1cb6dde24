package table

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func TestAnyDialectGivesTheSameNumbersOrAsksForTheDecimalMark(t *testing.T) {
	encodings := []encoding.Encoding{unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	rapid.Check(t, func(t *rapid.T) {
		pick := func(label string, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, label) }
		between, mark, end := pick("delimiter", ",", ";", "\t", "   ", " ", "|"), pick("mark", ".", ","), pick("end", "\n", "\r\n", "\r")
		quote := pick("quote", "", `"`)
		if between == mark {
			quote = `"`
		}
		var lines []string
		add := func(cells ...string) { lines = append(lines, quote+strings.Join(cells, quote+between+quote)+quote) }
		if title := pick("title", "", "Bench test", "# rate: 50, gain 2"); title != "" {
			lines = append(lines, title)
		}
		if pick("units", "beside", "under") == "beside" {
			add("run", "torque (N·m)", "gap (µm)")
		} else {
			add("run", "torque", "gap")
			add("-", "N·m", "µm")
		}
		want := Data{Values: make([][]float64, 2)}
		for range rapid.IntRange(1, 20).Draw(t, "rows") {
			cells := []string{pick("run", "up1", "descida-ç")}
			for col := range want.Values {
				text := strconv.FormatFloat(rapid.Float64Range(-1e6, 1e6).Draw(t, "value"), pick("form", "f", "e")[0], rapid.IntRange(0, 20).Draw(t, "digits"), 64)
				value, _ := strconv.ParseFloat(text, 64)
				cells, want.Values[col] = append(cells, strings.Replace(text, ".", mark, 1)), append(want.Values[col], value)
			}
			add(cells...)
			want.Labels, want.Lines = append(want.Labels, cells[0]), append(want.Lines, len(lines))
			if rapid.IntRange(0, 5).Draw(t, "blank") == 0 {
				lines = append(lines, "")
			}
		}
		text, _ := encodings[rapid.IntRange(0, len(encodings)-1).Draw(t, "encoding")].NewEncoder().String(strings.Join(lines, end))
		for _, o := range []Options{{}, {Decimal: mark}} {
			r, err := FromText("t.csv", strings.NewReader(text), o)
			if err != nil {
				t.Fatalf("%v in %q", err, lines)
			} else if headings(r) != "run|torque (N·m)|gap (µm)" {
				t.Fatalf("columns %q in %q", headings(r), lines)
			}
			got, err := r.Collect(0, 1, 2)
			if o.Decimal == "" && err != nil && strings.Contains(err.Error(), "--decimal point or") {
				continue
			}
			if err != nil || !cmp.Equal(got, want) {
				t.Fatalf("%v in %q\n%s", err, lines, cmp.Diff(want, got))
			}
		}
	})
}

func TestEveryFloatComesBackToTheLastBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.Float64(), 1, 50).Draw(t, "values")
		text := "x,y\n"
		for _, value := range want {
			text += fmt.Sprintf("0,%v\n", value)
		}
		if _, data, err := read(text, Options{}, "y"); err != nil || !slices.Equal(data.Values[0], want) {
			t.Fatal(data.Values, err)
		}
	})
}

func TestRowsSurviveTheEdgeOfTheBuffer(t *testing.T) {
	const line = "\"a\"\"\r\nb\",12.5\r\n"
	rows := maxLine/len(line) + 5
	for shift := range len(line) {
		r, data, err := read("label,y"+strings.Repeat(" ", shift)+"\r\n"+strings.Repeat(line, rows), Options{}, "y")
		check(t, err)
		if len(data.Lines) != rows || data.Lines[rows-1] != 2*rows || slices.Max(data.Values[0]) != slices.Min(data.Values[0]) || len(r.Notes()) > 0 {
			t.Fatalf("shifted by %d: %d rows of %d, notes %q", shift, len(data.Lines), rows, r.Notes())
		}
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"x,y\n1,2\n", "sep=;\na;b\n[N];[V]\n1.234,5;\"2\"\nTotal;2\n", "# t  y\n12:00:01   1\n           2\n", "\xff\xfex\x00\n\x001\x00",
		"LabVIEW Measurement\t\nX0\t0\nDelta_X\t1\nX_Value\ta\n\t1\n", "d|v\n01/02/2024 1:00 PM|5 kg\n"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		r, err := FromText("t.csv", bytes.NewReader(text), Options{})
		for line := 0; err == nil && r.Next(); line = r.Line() {
			for col := range r.Columns() {
				value, _, _ := r.Number(col)
				seconds, _, _ := r.Seconds(col)
				if math.IsNaN(value-value) || math.IsNaN(seconds) || r.Line() <= line || strings.ContainsAny(r.Text(col), "\x1b\n") {
					t.Fatalf("line %d: %q gave %v and %v s", r.Line(), r.Text(col), value, seconds)
				}
			}
		}
	})
}

func longTable(rows int) string {
	var text strings.Builder
	text.WriteString("time (s),torque (N·m),speed (rpm)\n")
	for i := range rows {
		fmt.Fprintf(&text, "%.3f,%.2f,%.1f\n", float64(i)/1000, 420+300*math.Sin(float64(i)), 540+math.Cos(float64(i)))
	}
	return text.String()
}

func readRow(t testing.TB, r *Reader) bool {
	more := r.Next()
	for col := 0; more && col < 3; col++ {
		if _, present, err := r.Number(col); !present {
			t.Fatal(r.Line(), err)
		}
	}
	return more
}

func TestARowAllocatesNothing(t *testing.T) {
	points := longTable(5000)
	for _, text := range []string{points, strings.NewReplacer(",", ";", ".", ",").Replace(points), strings.ReplaceAll(points, ",", "  ")} {
		r, err := FromText("t.csv", strings.NewReader(text), Options{})
		check(t, err)
		if allocations := testing.AllocsPerRun(4000, func() { readRow(t, r) }); allocations > 0 || r.Line() != 4002 {
			t.Errorf("%v allocations a row, to line %d of %q", allocations, r.Line(), clip(text))
		}
	}
}

func BenchmarkReader(b *testing.B) {
	const rows = 3_600_000
	points := longTable(rows)
	for name, text := range map[string]string{"points": points, "commas": strings.NewReplacer(",", ";", ".", ",").Replace(points)} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				r, err := FromText("t.csv", strings.NewReader(text), Options{})
				check(b, err)
				for more := true; more; {
					more = readRow(b, r)
				}
			}
			b.ReportMetric(rows*float64(b.N)/b.Elapsed().Seconds(), "rows/s")
		})
	}
}
