// Package sheet is a result set out as text, once, for the console, the
// commands and the reports to show alike.
package sheet

import "fmt"

// Table is rows of text under headings.
type Table struct {
	Title    string
	Headings []string // may be empty
	Rows     [][]string
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Count is a number with its noun, as in "1 point" and "2 points".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
