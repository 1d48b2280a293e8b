package render

import (
	"bytes"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgMends names fonts of the same widths for readers who lack Liberation, and
// corrects the media type of images. Each pattern holds a quotation mark, which
// escaped text cannot.
var svgMends = strings.NewReplacer(
	`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`,
	`"font-family:Liberation Serif;`, `"font-family:Liberation Serif,Times New Roman,Times,serif;`,
	`"font-family:Liberation Mono;`, `"font-family:Liberation Mono,Courier New,monospace;`,
	`"data:image/jpg;`, `"data:image/png;`,
)

func encodeSVG(d Drawing, width, height vg.Length) ([]byte, error) {
	canvas := svgCanvas{vgsvg.New(width, height)}
	paint(d, canvas)
	var file bytes.Buffer
	if _, err := canvas.WriteTo(&file); err != nil {
		return nil, err
	}
	return []byte(svgMends.Replace(file.String())), nil
}

// svgCanvas keeps out the characters that XML forbids even when escaped.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(printable, text))
}

func printable(r rune) rune {
	if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
		return ' '
	}
	return r
}
