package report

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// canvas is a vg.Canvas on the paper. gonum's own PDF canvas makes a document of
// each plot, and sets only Windows-1252.
type canvas struct {
	paper *paper
	pen
	saved []pen
}

// pen is what Push saves. A point p is at origin + p.X·across + p.Y·up on the
// page; as complex numbers, these turn by multiplication.
type pen struct {
	origin, across, up complex128
	colour             colour
	width              float64
	dashes             []float64
}

// newCanvas has its origin at the left margin, where the text has got to.
func newCanvas(s *paper) *canvas {
	return &canvas{paper: s, pen: pen{origin: complex(margin, s.y), across: 1, up: -1i, width: 1}}
}

func (c *canvas) offset(x, y float64) complex128 {
	return complex(x, 0)*c.across + complex(y, 0)*c.up
}

func (c *canvas) place(p vg.Point) (x, y float64) {
	at := c.origin + c.offset(p.X.Points(), p.Y.Points())
	return real(at), imag(at)
}

func (c *canvas) SetLineWidth(width vg.Length) { c.width = width.Points() }

func (c *canvas) SetLineDash(pattern []vg.Length, _ vg.Length) {
	c.dashes = nil
	for _, length := range pattern {
		c.dashes = append(c.dashes, length.Points())
	}
}

func (c *canvas) SetColor(to color.Color) {
	if to == nil {
		to = ink
	}
	r, g, b, _ := to.RGBA()
	c.colour = colour(r>>8<<16 | g>>8<<8 | b>>8)
}

func (c *canvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.across, c.up = c.offset(cos, sin), c.offset(-sin, cos)
}

func (c *canvas) Translate(by vg.Point) { c.origin = complex(c.place(by)) }

func (c *canvas) Scale(x, y float64) { c.across, c.up = c.offset(x, 0), c.offset(0, y) }

func (c *canvas) Push() { c.saved = append(c.saved, c.pen) }

func (c *canvas) Pop() {
	last := len(c.saved) - 1
	c.pen, c.saved = c.saved[last], c.saved[:last]
}

func (c *canvas) Stroke(path vg.Path) {
	if doc := c.paper.doc; c.width > 0 && len(path) > 1 {
		doc.SetDrawColor(c.colour.rgb())
		doc.SetLineWidth(c.width)
		doc.SetLineJoinStyle("round")
		doc.SetDashPattern(c.dashes, 0)
		c.trace(path)
		doc.DrawPath("D")
	}
}

func (c *canvas) Fill(path vg.Path) {
	if len(path) > 1 {
		c.paper.doc.SetFillColor(c.colour.rgb())
		c.trace(path)
		c.paper.doc.DrawPath("F")
	}
}

func (c *canvas) trace(path vg.Path) {
	doc := c.paper.doc
	for _, part := range path {
		switch part.Type {
		case vg.MoveComp:
			doc.MoveTo(c.place(part.Pos))
		case vg.ArcComp: // only the small circles of points, which a polygon serves for
			const sides = 16
			for i := range sides + 1 {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/sides)
				doc.LineTo(c.place(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		case vg.CloseComp:
			doc.ClosePath()
		default:
			doc.LineTo(c.place(part.Pos))
		}
	}
}

func (c *canvas) FillString(f font.Face, at vg.Point, text string) {
	doc, style := c.paper.doc, face{size: f.Font.Size.Points(), colour: c.colour}
	x, y := c.place(at)
	c.paper.use(style) // here, or the end of the transform would undo it
	doc.TransformBegin()
	doc.TransformRotate(-math.Atan2(imag(c.across), real(c.across))*180/math.Pi, x, y)
	c.paper.onBaseline(x, y, style, text)
	doc.TransformEnd()
}

// DrawImage completes vg.Canvas. No series is made of images.
func (*canvas) DrawImage(vg.Rectangle, image.Image) {}
