// Package report owns the documents that leave the program for paper: one
// model of a page, set as self-contained HTML or as an A4 PDF.
package report

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"fieldgauge/instrument/rig"
	"fieldgauge/sessions/home"
)

// Document is a report. Its strings are plain text, and never act as markup.
type Document struct {
	Title    string
	Subtitle string
	Verdict  Verdict // no banner without a headline
	Blocks   []Block
}

// Add appends blocks.
func (d *Document) Add(blocks ...Block) { d.Blocks = append(d.Blocks, blocks...) }

// Tone is the colour of a verdict. The headline must say the same in words.
type Tone int

// The tones.
const (
	Neutral Tone = iota
	Good
	Caution
	Bad
)

// Verdict is the banner under the title.
type Verdict struct {
	Tone     Tone
	Headline string
	Details  []string
}

// Block is a Heading, a Paragraph, Facts, a Table or a Plot.
type Block interface {
	html() htmlBlock
	pdf(*paper)
	// opening is how much of a page the block needs in order to begin there.
	opening(*paper) float64
}

// Heading opens a section.
type Heading string

// Paragraph is running text.
type Paragraph string

// Fact is a name and its value.
type Fact struct{ Name, Value string }

// Facts are set in two columns. One with no value is left out.
type Facts []Fact

func (f Facts) stated() (stated Facts) {
	for _, fact := range f {
		if fact.Value != "" {
			stated = append(stated, fact)
		}
	}
	return stated
}

// Table is rows of cells under a header. Columns of numbers are set to the right.
type Table struct {
	Header []string
	Rows   [][]string
}

// squared is the table with all its rows of one length.
func (t Table) squared() Table {
	columns := len(t.Header)
	for _, row := range t.Rows {
		columns = max(columns, len(row))
	}
	fill := func(row []string) []string { return append(make([]string, 0, columns), row...)[:columns] }
	square := Table{Header: fill(t.Header)}
	for _, row := range t.Rows {
		square.Rows = append(square.Rows, fill(row))
	}
	return square
}

// numeric says which columns of a squared table mostly hold numbers.
func (t Table) numeric() []bool {
	numeric := make([]bool, len(t.Header))
	for column := range numeric {
		lead := 0
		for _, row := range t.Rows {
			switch cell := strings.TrimLeft(row[column], "+-−–—±<>≤≥. "); {
			case cell == "":
			case cell[0] >= '0' && cell[0] <= '9':
				lead++
			default:
				lead--
			}
		}
		numeric[column] = lead > 0 && t.Header[column] != "remark" // which is prose, though it may start with a figure
	}
	return numeric
}

// oneLine makes text valid, and turns its control codes into spaces.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// shortened is text on one line of at most so many characters.
func shortened(text string, most int) string {
	runes := []rune(oneLine(text))
	if len(runes) > most {
		return string(runes[:most-1]) + "…"
	}
	return string(runes)
}

func writerFor(path string) (func(io.Writer, Document) error, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".html", ".htm":
		return writeHTML, nil
	case ".pdf":
		return writePDF, nil
	}
	return nil, fmt.Errorf("cannot tell what kind of report %s should be; end its name in .html or .pdf", path)
}

// CheckPath says whether a path names a kind of report, so that a command can
// refuse it before any long work.
func CheckPath(path string) error {
	_, err := writerFor(path)
	return err
}

// Save writes a document as HTML or PDF, by the path's extension.
func Save(path string, overwrite bool, doc Document) error {
	write, err := writerFor(path)
	if err != nil {
		return err
	}
	return home.Write(path, overwrite, func(w io.Writer) error {
		if err := write(w, doc); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, home.Cause(err))
		}
		return nil
	})
}

const fromSimulator = "These readings come from a simulator."

// ofRig has a verdict say so if its rig is a demo's.
func (v Verdict) ofRig(name string) Verdict {
	if strings.HasSuffix(name, rig.DemoSuffix) {
		v.Details = slices.Concat([]string{fromSimulator}, v.Details)
	}
	return v
}
