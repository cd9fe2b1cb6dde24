package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/widgets"
)

const columnGap = 2

func columnWidths(rows [][]string) (widths []int) {
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], screen.Width(cell))
		}
	}
	return widths
}

// columns lays rows out as aligned text.
func columns(rows [][]string) string {
	widths := columnWidths(rows)
	var text strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			line += widgets.Pad(cell, widths[i]+columnGap)
		}
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// progress is a line on standard error that is rewritten as long work goes on.
// It shows only on a terminal, and only once the work has taken a while.
type progress struct {
	out   io.Writer
	due   time.Time
	shown bool
}

func (a *app) progress() *progress {
	if !isTerminal(a.stderr) {
		return &progress{}
	}
	return &progress{out: a.stderr, due: time.Now().Add(500 * time.Millisecond)}
}

func (p *progress) show(text func() string) {
	if p.out != nil && time.Now().After(p.due) {
		_, _ = fmt.Fprintf(p.out, "\r%s\x1b[K", printable(text()))
		p.due, p.shown = time.Now().Add(200*time.Millisecond), true
	}
}

// share returns a function that shows how much of some work is done.
func (p *progress) share(doing string) func(float64) {
	return func(done float64) { p.show(func() string { return fmt.Sprintf("%s: %.0f %%", doing, 100*done) }) }
}

func (p *progress) clear() {
	if p.shown {
		_, _ = fmt.Fprint(p.out, "\r\x1b[K")
		p.shown = false
	}
}
