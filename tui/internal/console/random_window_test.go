package console

import (
	"bytes"
	"strings"
	"testing"
	"unicode"

	"github.com/charmbracelet/x/vt"

	"fieldgauge/tui/internal/screen"
)

// window is a display whose terminal is larger than the size that it tells, so
// that what a real one would clip or wrap lands in the margin.
type window struct {
	t        *testing.T
	w, h     int
	painter  screen.Painter
	terminal *vt.Emulator
	joined   bool // since the last whole paint, a rune has been sent that joins the one before it
}

const margin = 3

// joins reports whether the emulator makes one cell of a rune and the one before it, where
// the grid gives each its own. Such a row must stay in the window, but its cells may be out of line.
func joins(r rune) bool {
	return r >= 0x900 && (unicode.Is(unicode.Mc, r) || r >= 0x1100 && r <= 0x11ff)
}

func (d *window) Size() (w, h int) { return d.w, d.h }
func (d *window) Repaint()         { d.painter.Forget() }
func (d *window) Ring()            {}

func (d *window) Show(grid *screen.Grid, _ bool) {
	if d.terminal == nil {
		d.terminal = vt.NewEmulator(d.w+margin, d.h+1)
	} else if d.terminal.Width() != d.w+margin || d.terminal.Height() != d.h+1 {
		d.terminal.Resize(d.w+margin, d.h+1)
	}
	paint := d.painter.Paint(grid)
	if len(paint) == 0 {
		return
	}
	_, _ = d.terminal.Write(paint)
	d.joined = d.joined && !bytes.Contains(paint, []byte("\x1b[2J")) || bytes.ContainsFunc(paint, joins)
	drawn := strings.Split(grid.String(), "\n")
	for y := range d.h + 1 {
		var seen strings.Builder
		for x := range d.w + margin {
			cell := d.terminal.CellAt(x, y)
			if strings.TrimSpace(cell.Content) != "" && (x+cell.Width > d.w || y == d.h) {
				d.t.Fatalf("%q is outside the window, at %d,%d:\n%s", cell.Content, x, y, d.terminal)
			}
			seen.WriteString(cell.Content)
		}
		if line := strings.TrimRight(seen.String(), " "); !grid.Look.ASCII && !d.joined && line != drawn[y] {
			d.t.Fatalf("row %d shows as\n%+q, not\n%+q", y, line, drawn[y])
		}
	}
}
