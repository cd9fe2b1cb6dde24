package widgets

import (
	"strings"

	"fieldgauge/tui/internal/screen"
	"fieldgauge/tui/internal/theme"
)

// A font is five rows of glyphs, parted by "|", in the order of bigRunes.
type font [5]string

const bigRunes = "0123456789-.:"

var (
	roundFont = font{
		"▄████▄| ▄██  |▄████▄|▄████▄|██  ██|██████|▄████ |██████|▄████▄|▄████▄|    |  |  ",
		"██  ██|▀▀██  |▀▀  ██|▀▀  ██|██  ██|██    |██    |    ██|██  ██|██  ██|    |  |██",
		"██  ██|  ██  | ▄▄██▀|  ███ |██████|█████▄|█████▄|  ▄██▀| ████ |▀█████|████|  |  ",
		"██  ██|  ██  |██▀   |▄▄  ██|    ██|    ██|██  ██|  ██  |██  ██|    ██|    |  |██",
		"▀████▀|██████|██████|▀████▀|    ██|█████▀|▀████▀|  ██  |▀████▀| ████▀|    |██|  ",
	}
	slimFont = font{
		"▄██▄| ▄█ |▄██▄|▄██▄|█  █|████|▄██ |████|▄██▄|▄██▄|   | | ",
		"█  █|▀▀█ |▀  █|▀  █|█  █|█   |█   |   █|█  █|█  █|   | |█",
		"█  █|  █ | ▄█▀| ██ |████|███▄|███▄|  █▀| ██ |▀███|███| | ",
		"█  █|  █ |█▀  |▄  █|   █|   █|█  █| █▀ |█  █|   █|   | |█",
		"▀██▀|████|████|▀██▀|   █|███▀|▀██▀| █  |▀██▀| ██▀|   |█| ",
	}
	// squareFont has no half blocks, so it also serves in ASCII.
	squareFont = font{
		"███| █ |███|███|█ █|███|███|███|███|███|  | | ",
		"█ █|██ |  █|  █|█ █|█  |█  |  █|█ █|█ █|  | |█",
		"█ █| █ |███| ██|███|███|███|  █|███|███|██| | ",
		"█ █| █ |█  |  █|  █|  █|█ █|  █|█ █|  █|  | |█",
		"███|███|███|███|  █|███|███|  █|███|███|  |█| ",
	}
)

// face is a font, stretched.
type face struct {
	glyphs [5][][]rune
	wide   int
	tall   int
}

func newFace(f font, wide, tall int) face {
	result := face{wide: wide, tall: tall}
	for y, row := range f {
		for glyph := range strings.SplitSeq(row, "|") {
			result.glyphs[y] = append(result.glyphs[y], []rune(glyph))
		}
	}
	return result
}

var (
	blockFaces = []face{newFace(roundFont, 3, 3), newFace(roundFont, 2, 2), newFace(roundFont, 1, 1), newFace(slimFont, 1, 1), newFace(squareFont, 1, 1)}
	asciiFaces = []face{newFace(squareFont, 4, 2), newFace(squareFont, 2, 1), newFace(squareFont, 1, 1)}
)

func (f face) width(text string) int {
	width := -f.tall
	for _, r := range text {
		width += len(f.glyphs[0][strings.IndexRune(bigRunes, r)])*f.wide + f.tall
	}
	return width
}

// BigNumber draws a number as large as the area allows, against its right
// edge. widest is the widest text expected, which keeps the size from jumping.
func BigNumber(a screen.Area, text, widest string, style theme.Style) {
	faces := blockFaces
	if a.Look().ASCII {
		faces = asciiFaces
	}
	if strings.Trim(widest, bigRunes) != "" || strings.Contains(widest, "e") {
		widest = text
	}
	for _, f := range faces {
		if strings.Trim(text, bigRunes) != "" || strings.Contains(text, "e") {
			break
		}
		if width := max(f.width(text), f.width(widest)); width <= a.W && 5*f.tall <= a.H {
			f.draw(a.Sub((a.W+width)/2-f.width(text), (a.H-5*f.tall)/2, a.W, a.H), text, style)
			return
		}
	}
	a.Centre(a.H/2, screen.Say(style, text))
}

func (f face) draw(a screen.Area, text string, style theme.Style) {
	left := 0
	for _, r := range text {
		glyph := strings.IndexRune(bigRunes, r)
		width := len(f.glyphs[0][glyph]) * f.wide
		// Each cell is two pixels, one above the other.
		inked := func(x, pixel int) bool {
			pixel /= f.tall
			block := f.glyphs[pixel/2][glyph][x/f.wide]
			return block == '█' || block == [2]rune{'▀', '▄'}[pixel%2]
		}
		for y := range 5 * f.tall {
			for x := range width {
				switch upper, lower := inked(x, 2*y), inked(x, 2*y+1); {
				case upper && lower:
					a.Set(left+x, y, '█', style)
				case upper:
					a.Set(left+x, y, '▀', style)
				case lower:
					a.Set(left+x, y, '▄', style)
				}
			}
		}
		left += width + f.tall
	}
}
