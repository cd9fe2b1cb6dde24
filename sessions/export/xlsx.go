package export

import (
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"fieldgauge/instrument"
	"fieldgauge/sessions/store"
)

// XLSX writes a workbook: the samples, on as many sheets as they need, and the events.
// Readings over range are marked in their cells' format.
func XLSX(w io.Writer, session *store.Session, options Options) (Result, error) {
	return writeWorkbook(w, session, options, excelize.TotalRows)
}

func writeWorkbook(w io.Writer, session *store.Session, options Options, sheetRows int) (Result, error) {
	t, err := newTable(session, options)
	if err != nil {
		return Result{}, err
	}
	book := &workbook{file: excelize.NewFile(), sheetRows: sheetRows}
	defer book.file.Close()
	overFormat := `General" (over range)"`
	overStyle, err := book.file.NewStyle(&excelize.Style{CustomNumFmt: &overFormat, Font: &excelize.Font{Italic: true, Color: "C00000"}})
	if err != nil {
		return t.result, err
	}

	book.begin("samples", t.result.Columns)
	values := make([]any, len(t.result.Columns))
	err = t.rows(func(row []cell) error {
		for i, c := range row {
			values[i] = nil
			if number, err := strconv.ParseFloat(string(c.text), 64); err == nil {
				values[i] = number
			}
			if c.over {
				values[i] = excelize.Cell{StyleID: overStyle, Value: values[i]}
			}
		}
		book.add(values)
		return book.err
	})
	if err != nil {
		return t.result, err
	}
	if t.result.Sheets = book.part; book.part > 1 {
		t.result.Notes = append(t.result.Notes, fmt.Sprintf("a worksheet holds %d rows, so the samples run over %d sheets", sheetRows, book.part))
	}

	events, err := session.Events()
	if err != nil {
		return t.result, err
	}
	book.begin("events", eventColumns)
	for _, e := range events {
		book.add([]any{(e.At - session.First).Seconds(), string(e.Kind), instrument.Printable(e.Subject), instrument.Printable(e.Text)})
	}
	if book.finish(); book.err != nil {
		return t.result, book.err
	}
	return t.result, book.file.Write(w)
}

// workbook streams tables into sheets, going on to another when one is full.
// It keeps its first error.
type workbook struct {
	file      *excelize.File
	sheetRows int
	name      string
	headings  []any
	part, row int
	sheet     *excelize.StreamWriter
	err       error
}

func (b *workbook) begin(name string, headings []string) {
	b.name, b.part, b.headings = name, 0, nil
	for _, heading := range headings {
		b.headings = append(b.headings, instrument.Printable(heading))
	}
	b.nextSheet()
}

func (b *workbook) nextSheet() {
	first, name := b.sheet == nil, b.name
	if b.part++; b.part > 1 {
		name += " " + strconv.Itoa(b.part)
	}
	if b.finish(); b.err != nil {
		return
	}
	if first {
		b.err = b.file.SetSheetName(b.file.GetSheetName(0), name)
	} else {
		_, b.err = b.file.NewSheet(name)
	}
	if b.err == nil {
		b.sheet, b.err = b.file.NewStreamWriter(name)
	}
	if b.err == nil {
		b.err = b.sheet.SetColWidth(1, len(b.headings), 18)
	}
	if b.err == nil {
		b.err = b.sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	}
	b.row = 0
	b.add(b.headings)
}

func (b *workbook) add(values []any) {
	if b.row == b.sheetRows {
		b.nextSheet()
	}
	if b.row++; b.err == nil {
		b.err = b.sheet.SetRow("A"+strconv.Itoa(b.row), values)
	}
}

func (b *workbook) finish() {
	if b.sheet != nil && b.err == nil {
		b.err = b.sheet.Flush()
	}
}
