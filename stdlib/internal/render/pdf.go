package render

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	imagedraw "image/draw"
	"image/png"
	"math"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's vgpdf, which garbles text beyond ASCII
// (such as "°" and "m³"), embeds whole fonts and stamps the time of writing.
//
// Its coordinates are PDF's own, with y upwards; flip converts to fpdf's.
type pdfCanvas struct {
	document      *fpdf.Fpdf
	width, height vg.Length
	pen           pen
	saved         []pen
	fonts         map[string]bool
	imageWidths   map[int]bool
}

type pen struct {
	colour color.NRGBA
	width  vg.Length
}

func encodePDF(d Drawing, width, height vg.Length) ([]byte, error) {
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}})
	epoch := time.Unix(0, 0).UTC()
	document.SetCreationDate(epoch)
	document.SetModificationDate(epoch)
	document.SetCatalogSort(true)
	document.AddPage()
	document.SetLineJoinStyle("round")
	canvas := &pdfCanvas{document: document, width: width, height: height, fonts: map[string]bool{}, imageWidths: map[int]bool{}}
	vg.Initialize(canvas)
	paint(d, canvas)
	var file bytes.Buffer
	err := document.Output(&file)
	return file.Bytes(), err
}

func (c *pdfCanvas) Size() (width, height vg.Length) { return c.width, c.height }

func (c *pdfCanvas) flip(p vg.Point) (x, y float64) { return p.X.Points(), (c.height - p.Y).Points() }

func (c *pdfCanvas) SetLineWidth(width vg.Length) {
	c.pen.width = width
	c.document.SetLineWidth(max(width.Points(), 0))
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, dash := range pattern {
		dashes[i] = dash.Points()
	}
	c.document.SetDashPattern(dashes, offset.Points())
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	if colour == nil {
		colour = color.Black
	}
	c.pen.colour = color.NRGBAModel.Convert(colour).(color.NRGBA)
	r, g, b := int(c.pen.colour.R), int(c.pen.colour.G), int(c.pen.colour.B)
	c.document.SetDrawColor(r, g, b)
	c.document.SetFillColor(r, g, b)
	c.document.SetTextColor(r, g, b)
	c.document.SetAlpha(float64(c.pen.colour.A)/255, "Normal")
}

func (c *pdfCanvas) transform(matrix ...any) {
	c.document.RawWriteStr(fmt.Sprintf("%.5f %.5f %.5f %.5f %.3f %.3f cm", matrix...))
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.transform(cos, sin, -sin, cos, 0.0, 0.0)
}

func (c *pdfCanvas) Translate(by vg.Point) { c.transform(1.0, 0.0, 0.0, 1.0, by.X, by.Y) }

func (c *pdfCanvas) Scale(x, y float64) { c.transform(x, 0.0, 0.0, y, 0.0, 0.0) }

func (c *pdfCanvas) Push() {
	c.saved = append(c.saved, c.pen)
	c.document.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	c.document.TransformEnd()
	last := len(c.saved) - 1
	c.pen, c.saved = c.saved[last], c.saved[:last]
	c.SetColor(c.pen.colour) // fpdf remembers the colour that it set last
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.pen.width > 0 {
		c.trace(path, "D")
	}
}

func (c *pdfCanvas) Fill(path vg.Path) { c.trace(path, "F") }

func (c *pdfCanvas) trace(path vg.Path, style string) {
	if len(path) == 0 {
		return
	}
	var here vg.Point
	for i, part := range path {
		reach := c.document.LineTo
		if i == 0 || part.Type == vg.MoveComp {
			reach = c.document.MoveTo
		}
		switch part.Type {
		case vg.MoveComp, vg.LineComp:
			here = part.Pos
			reach(c.flip(here))
		case vg.ArcComp:
			reach(c.flip(part.Pos.Add(polar(part.Radius, part.Start))))
			here = c.arc(part)
		case vg.CurveComp:
			first, second := part.Control[0], part.Control[len(part.Control)-1]
			if len(part.Control) == 1 { // raise the quadratic to a cubic
				first, second = here.Add(first.Sub(here).Scale(2.0/3)), part.Pos.Add(first.Sub(part.Pos).Scale(2.0/3))
			}
			here = part.Pos
			c.curve(first, second, here)
		case vg.CloseComp:
			c.document.ClosePath()
		}
	}
	c.document.DrawPath(style)
}

// arc draws a cubic for each quarter turn or less, and returns where it ends.
func (c *pdfCanvas) arc(part vg.PathComp) vg.Point {
	pieces := max(1, math.Ceil(math.Abs(part.Angle)/(math.Pi/2)))
	turn := part.Angle / pieces
	handle := part.Radius * vg.Length(4.0/3*math.Tan(turn/4))
	var end vg.Point
	for i := range int(pieces) {
		angle := part.Start + float64(i)*turn
		start := part.Pos.Add(polar(part.Radius, angle))
		end = part.Pos.Add(polar(part.Radius, angle+turn))
		c.curve(start.Add(polar(handle, angle+math.Pi/2)), end.Sub(polar(handle, angle+turn+math.Pi/2)), end)
	}
	return end
}

func polar(radius vg.Length, angle float64) vg.Point {
	sin, cos := math.Sincos(angle)
	return vg.Point{X: radius * vg.Length(cos), Y: radius * vg.Length(sin)}
}

func (c *pdfCanvas) curve(first, second, end vg.Point) {
	x1, y1 := c.flip(first)
	x2, y2 := c.flip(second)
	x, y := c.flip(end)
	c.document.CurveBezierCubicTo(x1, y1, x2, y2, x, y)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	if face.Font.Size == 0 {
		return
	}
	name := face.Name()
	if !c.fonts[name] {
		var source bytes.Buffer
		if _, err := face.Face.WriteSourceTo(nil, &source); err != nil {
			c.document.SetError(err)
			return
		}
		c.document.AddUTF8FontFromBytes(name, "", source.Bytes())
		c.fonts[name] = true
	}
	c.document.SetFont(name, "", face.Font.Size.Points())
	x, y := c.flip(at)
	c.document.Text(x, y, strings.Map(func(r rune) rune {
		if r > 0xFFFF { // fpdf's fonts end there
			return '?'
		}
		return printable(r)
	}, text))
}

func (c *pdfCanvas) DrawImage(place vg.Rectangle, picture image.Image) {
	// fpdf orders images by width and, within one width, by chance. Transparent
	// columns give each its own width, and so the file the same bytes every time.
	size := picture.Bounds().Size()
	width := size.X
	for c.imageWidths[width] {
		width++
	}
	c.imageWidths[width] = true
	eightBit := image.NewNRGBA(image.Rect(0, 0, width, size.Y)) // fpdf reads no deeper PNG
	imagedraw.Draw(eightBit, eightBit.Rect, picture, picture.Bounds().Min, imagedraw.Src)
	var file bytes.Buffer
	if err := png.Encode(&file, eightBit); err != nil {
		c.document.SetError(err)
		return
	}
	name, options := fmt.Sprint("image", width), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	c.document.RegisterImageOptionsReader(name, options, &file)
	c.Push()
	defer c.Pop()
	c.SetColor(color.Black) // or the image takes the pen's transparency
	x, y := c.flip(vg.Point{X: place.Min.X, Y: place.Max.Y})
	c.document.ImageOptions(name, x, y, place.Size().X.Points()*float64(width)/float64(size.X), place.Size().Y.Points(), false, options, 0, "")
}
