package design

import (
	_ "embed"
	"strconv"
	"strings"
	"sync"
)

// The tables are from Budynas and Nisbett, Norton, and ENCO's catalogue, through Santos Junior.
var (
	//go:embed roller-chains.csv
	chainsCSV string
	//go:embed neuber-constant-steel.csv
	neuberCSV string

	chainSizes  = sync.OnceValue(func() []row { return readTable(chainsCSV) })
	neuberSteel = sync.OnceValue(func() []row { return readTable(neuberCSV) })
)

// row is a table's line: its first cell as text, and every cell as a number, or 0 if it is none.
type row struct {
	name    string
	numbers []float64
}

func readTable(text string) []row {
	var rows []row
	for _, line := range strings.Split(strings.TrimSpace(text), "\n")[1:] {
		cells := strings.Split(strings.TrimSpace(line), ",")
		r := row{name: cells[0]}
		for _, cell := range cells {
			number, _ := strconv.ParseFloat(cell, 64)
			r.numbers = append(r.numbers, number)
		}
		rows = append(rows, r)
	}
	return rows
}

func names(rows []row) []string {
	all := make([]string, len(rows))
	for i, r := range rows {
		all[i] = r.name
	}
	return all
}

// interpolate reads the second column against the first, and holds its end values outside the table.
func interpolate(rows []row, x float64) float64 {
	for i, r := range rows[1:] {
		if before := rows[i].numbers; x <= r.numbers[0] {
			share := max(0, (x-before[0])/(r.numbers[0]-before[0]))
			return before[1] + share*(r.numbers[1]-before[1])
		}
	}
	return rows[len(rows)-1].numbers[1]
}
