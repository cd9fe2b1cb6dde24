package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// How large a workbook's parts may be, unpacked. Only a worksheet is streamed.
const (
	maxSheet = 1 << 30
	maxPart  = 64 << 20
)

// workbook is what the sheets of an .xlsx file share (ECMA-376, part 1, section 18).
// It is read here because excelize tells a cell's format, and so a date from a
// number, only with the whole sheet in memory.
type workbook struct {
	archive  *zip.Reader
	sheets   []sheet
	strings  []richText
	formats  []cellFormat // by style
	from1904 bool
}

type sheet struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	part  string
}

type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (t richText) String() string { return t.Text + strings.Join(t.Runs, "") }

type cellFormat uint8

const (
	general cellFormat = iota
	asDate
	asDuration
	asPercent
	asOverRange // as sessions/export marks it
)

func (r *Reader) openWorkbook(in *input, whole io.Reader) error {
	var content io.ReaderAt = in.file
	size := in.size
	if in.file == nil {
		data, err := io.ReadAll(io.LimitReader(whole, maxWorkbook+1))
		if err != nil {
			return fmt.Errorf("cannot read %s: %w", r.name, err)
		}
		content, size = bytes.NewReader(data), int64(len(data))
	}
	if size > maxWorkbook {
		return fmt.Errorf("%s is a workbook of over %d MB; save the sheet as CSV, which may be of any size", r.name, maxWorkbook>>20)
	}
	book, err := readWorkbook(content, size)
	if err != nil {
		return fmt.Errorf("%s cannot be read as an .xlsx workbook: %w; save it again as .xlsx or as CSV", r.name, err)
	}
	chosen, rows, err := r.chooseSheet(book)
	if err == nil {
		r.source, err = book.open(chosen, r.options.Progress)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.name, err)
	}
	return r.adopt(rows, findLayout(rows, r.options))
}

// chooseSheet returns the sheet that was asked for, or else the first visible one that holds a table of numbers.
func (r *Reader) chooseSheet(book *workbook) (chosen sheet, sample []sampleRow, err error) {
	var names []string
	for _, s := range book.sheets {
		names = append(names, clip(textOf([]byte(s.Name))))
	}
	candidates := slices.DeleteFunc(slices.Clone(book.sheets), func(s sheet) bool { return strings.Contains(strings.ToLower(s.State), "hidden") })
	if wanted := r.options.Sheet; wanted != "" {
		i := slices.IndexFunc(book.sheets, func(s sheet) bool { return fold(s.Name) == fold(wanted) })
		if number, err := strconv.Atoi(wanted); i < 0 && err == nil {
			i = number - 1
		}
		if i < 0 || i >= len(names) {
			return chosen, nil, fmt.Errorf("there is no sheet %q; --sheet may be %s", wanted, brief(names, 20))
		}
		candidates = book.sheets[i : i+1]
	}
	most := -1
	for _, s := range candidates {
		source, err := book.open(s, nil)
		if err != nil {
			return chosen, nil, err
		}
		rows, err := takeSample(source, r.options.HeaderLine, func() []span { return nil })
		if err != nil {
			return chosen, nil, err
		}
		valued := len(slices.DeleteFunc(slices.Clone(rows), func(r sampleRow) bool { return !r.hasValue() }))
		if valued > most {
			chosen, sample, most = s, rows, valued
		}
		if valued > 2 {
			break
		}
	}
	if most < 0 {
		return chosen, nil, errors.New("no sheet is visible; choose one with --sheet")
	}
	if r.options.Sheet == "" && len(names) > 1 {
		r.note(fmt.Sprintf("only the sheet %q is read; --sheet chooses among %s", clip(chosen.Name), brief(names, 20)))
	}
	return chosen, sample, nil
}

func readWorkbook(content io.ReaderAt, size int64) (*workbook, error) {
	archive, err := zip.NewReader(content, size)
	if err != nil {
		return nil, errors.New("it is damaged or cut short")
	}
	type index struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheet `xml:"sheets>sheet"`
	}
	type relations struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	type shared struct {
		Strings []richText `xml:"si"`
	}
	b := &workbook{archive: archive}
	top, topErr := readPart[index](b, "xl/workbook.xml")
	links, linksErr := readPart[relations](b, "xl/_rels/workbook.xml.rels")
	texts, textsErr := readPart[shared](b, "xl/sharedStrings.xml")
	looks, looksErr := readPart[styles](b, "xl/styles.xml")
	for _, err := range []error{topErr, linksErr, textsErr, looksErr} {
		if err != nil {
			return nil, err
		}
	}
	if len(top.Sheets) == 0 {
		return nil, errors.New("it is some other kind of archive")
	}
	b.sheets, b.strings, b.formats, b.from1904 = top.Sheets, texts.Strings, looks.formats(), top.Properties.From1904
	parts := map[string]string{}
	for _, link := range links.All {
		part, absolute := strings.CutPrefix(link.Target, "/")
		if parts[link.ID] = part; !absolute {
			parts[link.ID] = path.Join("xl", part)
		}
	}
	for i, s := range b.sheets {
		b.sheets[i].part = parts[s.ID]
	}
	return b, nil
}

// part opens a file of the archive, which fails to read if it is longer than it says.
func (b *workbook) part(name string, limit uint64) (*input, error) {
	i := slices.IndexFunc(b.archive.File, func(f *zip.File) bool { return strings.EqualFold(f.Name, name) })
	if i < 0 {
		return nil, fs.ErrNotExist
	}
	file := b.archive.File[i]
	if file.UncompressedSize64 > limit {
		return nil, fmt.Errorf("its part %s unpacks to over %d MB", name, limit>>20)
	}
	content, err := file.Open()
	return &input{Reader: content, size: int64(file.UncompressedSize64)}, err
}

// readPart decodes a small part. One that is not there is empty.
func readPart[Part any](b *workbook, name string) (part Part, err error) {
	content, err := b.part(name, maxPart)
	if errors.Is(err, fs.ErrNotExist) {
		return part, nil
	} else if err == nil {
		err = xml.NewDecoder(content).Decode(&part)
	}
	return part, err
}

type numberFormat struct {
	ID   int    `xml:"numFmtId,attr"`
	Code string `xml:"formatCode,attr"`
}

type styles struct {
	Custom []numberFormat `xml:"numFmts>numFmt"`
	Cells  []numberFormat `xml:"cellXfs>xf"`
}

// literals are the parts of a format's code that do not stand for the value.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

func (s styles) formats() []cellFormat {
	codes := map[int]string{9: "%", 10: "%", 14: "d", 15: "d", 16: "d", 17: "d", 18: "h", 19: "h", 20: "h", 21: "h", 22: "d", 45: "s", 46: "s", 47: "s"}
	for _, custom := range s.Custom {
		codes[custom.ID] = strings.ToLower(custom.Code)
	}
	formats := make([]cellFormat, len(s.Cells))
	for i, cell := range s.Cells {
		switch code := literals.ReplaceAllString(codes[cell.ID], ""); {
		case strings.Contains(codes[cell.ID], "over range"):
			formats[i] = asOverRange
		case strings.ContainsAny(code, "dy"):
			formats[i] = asDate
		case strings.ContainsAny(code, "hms"):
			formats[i] = asDuration
		case strings.Contains(code, "%"):
			formats[i] = asPercent
		}
	}
	return formats
}
