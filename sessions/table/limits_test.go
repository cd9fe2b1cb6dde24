package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"fieldgauge/calc/regress"
)

// drain reads all of a table, as a command that keeps it would.
func drain(content io.Reader, o Options, label int) error {
	r, err := FromText("t", content, o)
	if err == nil {
		_, err = r.Collect(label, 0)
	}
	return err
}

// zipped is a workbook with one sheet of three numbers, but for the parts that are given.
func zipped(t *testing.T, parts map[string]string) io.Reader {
	all := map[string]string{
		"xl/workbook.xml":            `<workbook><sheets><sheet name="a" id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="1" Target="s.xml"/></Relationships>`,
		"xl/s.xml":                   threeRows,
	}
	for name, text := range parts {
		all[name] = text
	}
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, text := range all {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: name})
		check(t, err)
		_, err = io.WriteString(w, text)
		check(t, err)
	}
	check(t, archive.Close())
	return &data
}

const threeRows = "<row><c><v>1</v></c></row><row><c><v>2</v></c></row><row><c><v>3</v></c></row>"

func TestEachLimitTakesWhatIsUnderItAndRefusesWhatIsOver(t *testing.T) {
	text := func(format string, args ...any) io.Reader { return strings.NewReader(fmt.Sprintf(format, args...)) }
	book := func(name, content string) io.Reader { return zipped(t, map[string]string{name: content}) }
	repeat := strings.Repeat
	for _, c := range []struct {
		refusal     string
		under, over int
		label       int
		file        func(n int) io.Reader
	}{
		{"over 1 MB long", maxLine - 8, maxLine, -1, func(n int) io.Reader { return text("x,y\n1,2\n2,3\n3,%s\n4,5\n", repeat("a", n)) }},
		{"first 1 MB", 1000, maxLine, -1, func(n int) io.Reader { return text("%sx\n1\n2\n", repeat("\n", n)) }},
		{"over 4096 columns", maxColumns, maxColumns + 1, -1, func(n int) io.Reader { return text("%s1\n%[1]s2\n", repeat("1;", n-1)) }},
		{"over 4096 columns", maxColumns, maxColumns + 1, -1, func(n int) io.Reader { return text("%s1\n%[1]s2\n", repeat("1 ", n-1)) }},
		{"over 200 characters", maxName, maxName + 1, 1, func(n int) io.Reader { return text("x,run\n1,a\n2,%s\n", repeat("é", n)) }},
		{"over 100 runs", regress.MaxRuns, regress.MaxRuns + 1, 1, func(n int) io.Reader {
			rows := "x,run\n"
			for i := range n {
				rows += fmt.Sprintf("1,r%d\n", i)
			}
			return text("%s", rows)
		}},
		{"over 5000 rows", 5000, 5001, -1, func(n int) io.Reader { return text("x\n%s", repeat("1\n", n)) }},
		{"beyond 4096 columns", 0, 1, -1, func(n int) io.Reader {
			return book("xl/s.xml", threeRows+`<row><c r="FA`+"NO"[n:n+1]+`4"><v>1</v></c></row>`)
		}},
		{"over 1048576 rows", maxSheetRows, maxSheetRows + 1, -1, func(n int) io.Reader { return book("xl/s.xml", fmt.Sprintf(`%s<row r="%d"></row>`, threeRows, n)) }},
		{"a cell is over 1 MB", maxLine - 8192, maxLine + 8192, -1, func(n int) io.Reader {
			return book("xl/s.xml", threeRows+`<row><c><v>4</v></c><c t="str"><v>`+repeat("a", n)+"</v></c></row>")
		}},
		{"over 1000 sheets", maxSheets, maxSheets + 1, -1, func(n int) io.Reader {
			return book("xl/workbook.xml", `<sheet id="1"/>`+repeat(`<sheet id="2"/>`, n-1))
		}},
		{"over 131072 styles", maxStyles, maxStyles + 1, -1, func(n int) io.Reader { return book("xl/styles.xml", "<cellXfs>"+repeat("<xf/>", n)) }},
		{"list of parts", 30, 40, -1, func(n int) io.Reader {
			parts := map[string]string{}
			for i := range n {
				parts[repeat("a", 60_000+i)] = ""
			}
			return zipped(t, parts)
		}},
	} {
		if err := drain(c.file(c.under), Options{MaxRows: 5000}, c.label); err != nil {
			t.Errorf("not %s: %v", c.refusal, err)
		}
		if err := drain(c.file(c.over), Options{MaxRows: 5000}, c.label); err == nil || !strings.Contains(err.Error(), c.refusal) || !strings.Contains(err.Error(), "limit") {
			t.Errorf("%s: %v", c.refusal, err)
		}
	}
}

func TestAWorkbookIsRefusedByItsSizeUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.xlsx")
	for size, want := range map[int64]string{maxWorkbook: "damaged", maxWorkbook + 1: "over 100 MB"} {
		check(t, os.WriteFile(path, []byte("PK\x03\x04"), 0o600), os.Truncate(path, size))
		if _, err := Open(path, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d bytes: %v", size, err)
		}
	}
	for _, limit := range []uint64{maxPart, maxSheet} {
		for _, size := range []uint64{limit, limit + 1} {
			var data bytes.Buffer
			w := zip.NewWriter(&data)
			_, err := w.CreateRaw(&zip.FileHeader{Name: "p", UncompressedSize64: size})
			check(t, err, w.Close())
			archive, err := zip.NewReader(bytes.NewReader(data.Bytes()), int64(data.Len()))
			check(t, err)
			if _, err := (&workbook{archive: archive}).openPart("p", limit); (err != nil) != (size > limit) {
				t.Errorf("a part of %d bytes: %v", size, err)
			}
		}
	}
}
