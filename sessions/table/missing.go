package table

import "math"

// Missing reports whether a cell has no value. Unlike Number, it does not count the row as left out.
func (r *Reader) Missing(col int) bool {
	if r.row.values != nil {
		return math.IsNaN(r.row.values[col])
	}
	return isMissing(r.row.cell(col))
}
