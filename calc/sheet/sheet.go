// Package sheet is a result set out as text, once, for the console, the
// commands and the reports to show alike.
package sheet

// Table is rows of text under headings.
type Table struct {
	Title    string
	Headings []string // may be empty
	Rows     [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }
