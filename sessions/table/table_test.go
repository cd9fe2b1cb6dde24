package table

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/google/go-cmp/cmp"

	"fieldgauge/calc/units"
)

func read(text string, o Options, cols ...string) (*Reader, Data, error) {
	r, err := FromText("t.csv", strings.NewReader(text), o)
	if err != nil {
		return nil, Data{}, err
	}
	data, err := collect(r, cols...)
	return r, data, err
}

func collect(r *Reader, cols ...string) (Data, error) {
	var numeric []int
	for _, name := range cols {
		col, err := r.Find(name)
		if err != nil {
			return Data{}, err
		}
		numeric = append(numeric, col)
	}
	return r.Collect(-1, numeric...)
}

func headings(r *Reader) string {
	var all []string
	for _, c := range r.Columns() {
		all = append(all, units.Heading(c.Name, c.Unit))
	}
	return strings.Join(all, "|")
}

func TestOneTableInManyForms(t *testing.T) {
	const header, rows = "load (N),out (V)\n", "5,0.25\n1200,-1.5\n15,2\n"
	for _, c := range []struct{ name, text, note string }{
		{"plain", header + rows, ""},
		{"no last line end", header + strings.TrimSpace(rows), ""},
		{"sep line", "sep=;\r\nload [N];out [V]\r\n5;0,25\r\n1.200;-1,5\r\n15;2\r\n", ""},
		{"quoted decimal commas", header + `5,"0,25"` + "\n" + `"1.200,0","-1,5"` + "\n15,2\n", ""},
		{"thousands", header + "5,.25\n\"1,200\",−1.5\n+15,2.\n", ""},
		{"spaced thousands", "load (N);out (V)\n5;0,25\n1\u00a0200;-1,5\n15;2\n", ""},
		{"padded", "load (N) , \"out (V)\" ,\n 5 , 0.25 ,\n1.2E3,\t-1.5,\n15\u00a0,2,\n\x1a", ""},
		{"aligned", "load (N)  out (V)\n--------  -------\n       5     0,25\n    1200     -1,5\n      15        2\n", ""},
		{"single spaces", "load (N) out (V)\n5 0.25\n1200 -1.5\n15 2\n", ""},
		{"pipes", "load (N)|out (V)\n5|0.25\n1200|-1.5\n15|2\n", ""},
		{"commented header", "# by Ana\n# load (N) out (V)\n5 0.25\n1200 -1.5\n15 2\n", ""},
		{"full-width brackets", "load （N）,out （V）\n" + rows, ""},
		{"noise in a label", "load (N),out (V)\n# \x00 boot\n" + rows, "(comment): line 2"},
		{"dashes for no units", header + "-,-\n" + rows, ""},
		{"units line", "load,out\nN,V\n" + rows, ""},
		{"units in brackets", "Bench 2,Ana\nload,out\n[N],(V)\n" + rows, ""},
		{"units in cells", "load,out\n5 N,0.25V\n1200 N,-1.5V\n15 N,2V\n", ""},
		{"title", "Calibration of 3 May, bench 2\n2024-05-03\n\n" + header + "\n" + rows + ",\n", ""},
		{"settings", "Points =,3\nChannel,CH 1\nScale =,0.1\nGain =,2\nInverted =,NO\n" + header + rows, ""},
		{"header of two lines", "\"load\n(N)\",\"out\r\n(V)\"\n" + rows, ""},
		{"gaps", header + "4,\n5,0.25\nn/a,3\n1200,-1.5\n7\n15,2\n", "2 rows left out (no value for out): lines 2, 6"},
		{"total", header + rows + "Total,0.75\n", "1 row left out (total or summary): line 5"},
		{"footer", header + rows + "\nExported by Logger, page one\nrows,3\n", "2 rows left out (text below the table): lines 6, 7"},
		{"comment", header + "5,0.25\n# 6,0.3\n1200,-1.5\n15,2\n", "1 row left out (comment): line 3"},
		{"two files joined", header + "5,0.25\n\ufeff" + header + "1200,-1.5\n15,2\n", "1 row left out (the header again): line 3"},
		{"aligned with a gap", "load (N)  out (V)\n       5     0.25\n                9\n    1200     -1.5\n      15        2\n", "(no value for load): line 3"},
	} {
		r, data, err := read(c.text, Options{}, "LOAD", "out [V]")
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		notes := strings.Join(r.Notes(), "\n")
		if !cmp.Equal(data.Values, [][]float64{{5, 1200, 15}, {0.25, -1.5, 2}}) || headings(r) != "load (N)|out (V)" ||
			!strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: %v under %q, notes %q", c.name, data.Values, headings(r), notes)
		}
	}
}

func TestWhatTheFlagsSettle(t *testing.T) {
	for _, c := range []struct {
		text     string
		options  Options
		headings string
		last     []float64
	}{
		{"x;y\n1;1,234\n", Options{Decimal: "comma"}, "x|y", []float64{1.234}},
		{"x;y\n1;1,234\n", Options{Decimal: "point"}, "x|y", []float64{1234}},
		{"x;y\n0,5;1,234\n", Options{}, "x|y", []float64{1.234}},
		{"x,y\n1,1.234\n", Options{}, "x|y", []float64{1.234}},
		{"y\n1,5\n2,25\n", Options{}, "y", []float64{1.5, 2.25}},
		{"1,5\n2,25\n", Options{Decimal: "comma"}, "column 1", []float64{1.5, 2.25}},
		{"A title\n1,5.5\n2,25\n", Options{}, "column 1|column 2", []float64{5.5, 25}},
		{"7,8\n25,35\n1,2\n", Options{HeaderLine: 2}, "25|35", []float64{2}},
		{"my bench log\n1 2\n3 4\n", Options{NoHeader: true}, "column 1|column 2", []float64{2, 4}},
		{"t (\xb0C),\xb5\n1,2\n", Options{}, "t (°C)|µ", []float64{2}},
		{"\xe8as,y\n1,2\n", Options{Encoding: "windows-1250"}, "čas|y", []float64{2}},
		{",time_ms,y\n0,1,2\n1,2,3\n", Options{}, "column 1|time_ms (ms)|y", []float64{2, 3}},
		{"run name  y\nup 1      2.5\ndown 1    3.5\n", Options{}, "run name|y", []float64{2.5, 3.5}},
		{"run,y\nmax,1\nmid,2\n#3,3\n", Options{}, "run|y", []float64{1, 2, 3}},
		{"run,y\na,1\nb,2\nMean,1.5\n", Options{}, "run|y", []float64{1, 2}},
	} {
		r, err := FromText("t.csv", strings.NewReader(c.text), c.options)
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		if data, err := r.Collect(-1, len(r.Columns())-1); err != nil || headings(r) != c.headings || !slices.Equal(data.Values[0], c.last) {
			t.Errorf("%q: %v under %q, %v", c.text, data.Values, headings(r), err)
		}
	}
}

func TestRefusalsNameThePlaceAndTheCure(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "t.csv is empty",
		"x,y\n":                               "no rows of data",
		"a,b (V)\n1,2\n":                      `no column "x"|1 a, 2 b (V)`,
		"x,y\n1,\n2,\n":                       "no row with all the values|no value for y",
		"x,y,y\n1,2,3\n":                      `2 columns named "y"|2, 3`,
		"x;y\n1;5\n2;1,234\n":                 `line 3, column y: "1,234"|--decimal`,
		"x\ty\n1\t1.234\n":                    `line 2, column y: "1.234"|--decimal`,
		"x;y\n1;0.5\n2;0.6\n3;0,7\n":          `line 4|"0,7"|decimal comma`,
		"x,y\n1,2\n2,NaN\n3,4\n":              `line 3, column y: "NaN"`,
		"x,y\n1,2\n2,3\n-inf,inf\n":           `line 4, column x: "-inf"`,
		"x,y\n1,2\n2,1e999\n":                 "line 3|too large",
		"x,y\n1,abc\n2,3\n3,4\n":              `line 2, column y: "abc"`,
		"x,y\n1,2\n2,3\n3,4\n4o,5\n":          `line 5, column x: "4o"`,
		"x,y\n1,2\n#DIV/0!,3\n3,4\n":          `line 3, column x: "#DIV/0!"`,
		"x,y\nup,2\ndown,3\n":                 `line 2, column x: "up"|column of text`,
		"x,y\n1,2\n2,3\na,b\n4,5\n5,6\n":      "line 4|--header-line 4",
		"x,y\n1,0,5\n2,0,75\n":                "line 2 has 3 cells|quotation marks",
		"x,y\n1,2\n2,\"3\n4,5\n":              "line 3|never closed",
		"x y z\n1 2 3\n4 6\n7 8 9\n":          "line 3 has 2 of 3 cells",
		"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR": "not a table",
		"\xd0\xcf\x11\xe0\xa1\xb1":            "old .xls",
		"PK\x03\x04 and no more":              "damaged or cut short",
		strings.Repeat("1,", maxColumns+1):    "over 4096 columns",
		strings.Repeat("1", 2*maxLine):        "line 1 is over 1 MB",
	} {
		_, _, err := read(text, Options{}, "x", "y")
		for part := range strings.SplitSeq(want, "|") {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%q: got %v, want %q", clip(text), err, part)
			}
		}
	}
}

func TestALabelInAGuessedCodePageIsNoted(t *testing.T) {
	r, err := FromText("t.csv", strings.NewReader("run,y\nsubida n\xba 1,2\n"), Options{})
	check(t, err)
	if data, err := r.Collect(0, 1); err != nil || data.Labels[0] != "subida nº 1" || !slices.Equal(r.Notes(), []string{codePageNote}) {
		t.Error(data, err, r.Notes())
	}
}

func TestTimes(t *testing.T) {
	for _, c := range []struct {
		cells, dates string
		want         []float64 // nil for a refusal
	}{
		{"12:03:04.5|12:03:05,25", "", []float64{43384.5, 43385.25}},
		{"23:59:59|00:00:01", "", []float64{86399, 86401}},
		{"11:59:59 AM|12:00:01 PM", "", []float64{43199, 43201}},
		{"01:02.5|01:03.0", "", []float64{62.5, 63}},
		{"2024-02-28T23:00:00Z|2024-03-01 01:00:00+02:00", "", []float64{82800, 86400 + 82800}},
		{"01.02.2024 00:00|02.02.2024 00:00", "", []float64{0, 86400}},
		{"01/12/2024|01/13/2024", "", []float64{0, 86400}},
		{"01/02/2024|02/02/2024", "mdy", []float64{0, 31 * 86400}},
		{"01/02/2024|02/02/2024", "", nil},
		{"2023-02-28|2023-02-29", "", nil},
		{"1500|2500", "", []float64{1.5, 2.5}},
	} {
		r, err := FromText("t.csv", strings.NewReader("t (ms);y\n"+strings.ReplaceAll(c.cells, "|", ";1\n")+";1\n"), Options{Dates: c.dates})
		var got []float64
		for err == nil && r.Next() {
			var seconds float64
			seconds, _, err = r.Seconds(0)
			got = append(got, seconds)
		}
		if (err != nil) != (c.want == nil) || err == nil && !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, %v", c.cells, got, err)
		}
	}
}

func TestAFailedReadIsNotAShortTable(t *testing.T) {
	text := io.MultiReader(strings.NewReader("x,y\n"+strings.Repeat("1,2\n", maxLine/2)), iotest.ErrReader(io.ErrClosedPipe))
	r, err := FromText("t.csv", text, Options{})
	if err == nil {
		_, err = collect(r, "x")
	}
	if err == nil || !strings.Contains(err.Error(), "closed pipe") {
		t.Error(err)
	}
}
