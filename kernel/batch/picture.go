package batch

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"strings"
)

// On another processor a coordinate can round the other way, which moves an edge
// by up to a pixel and changes its smoothing. Anything more is a different figure.
const (
	shadeTolerance = 16 // of 255, in each channel
	strayPixels    = 4
)

// picture compares two PNGs in base64 by what they show.
func (c comparer) picture(stored, fresh string) string {
	if stored == fresh {
		return ""
	}
	is, err := decodePNG(fresh, nil)
	if err != nil {
		return fmt.Sprint("the fresh figure ", err)
	}
	was, err := decodePNG(stored, &is.Rect)
	if err != nil {
		return fmt.Sprint("the stored figure ", err)
	}
	if c.tolerance == 0 && !bytes.Equal(was.Pix, is.Pix) {
		return "the figures are not identical"
	}
	count, region := 0, image.Rectangle{}
	for y := range is.Rect.Dy() {
		for x := range is.Rect.Dx() {
			if a, b := was.RGBAAt(x, y), is.RGBAAt(x, y); a != b && !(blendsInto(a, is, x, y) && blendsInto(b, was, x, y)) {
				count++
				region = region.Union(image.Rect(x, y, x+1, y+1))
			}
		}
	}
	if count <= strayPixels {
		return ""
	}
	return fmt.Sprintf("%d pixels of the figure, within %v of %v", count, region, is.Rect.Max)
}

// blendsInto reports whether each channel of c lies in the range that picture has around x, y.
func blendsInto(c color.RGBA, picture *image.RGBA, x, y int) bool {
	around := image.Rect(x-1, y-1, x+2, y+2).Intersect(picture.Rect)
	for channel, value := range [4]uint8{c.R, c.G, c.B, c.A} {
		low, high := 255, 0
		for y := around.Min.Y; y < around.Max.Y; y++ {
			for x := around.Min.X; x < around.Max.X; x++ {
				near := int(picture.Pix[picture.PixOffset(x, y)+channel])
				low, high = min(low, near), max(high, near)
			}
		}
		if int(value) < low-shadeTolerance || int(value) > high+shadeTolerance {
			return false
		}
	}
	return true
}

// decodePNG refuses a picture whose size is not that of want before it allocates the pixels.
func decodePNG(encoded string, want *image.Rectangle) (*image.RGBA, error) {
	data, err := base64.StdEncoding.DecodeString(strings.TrimSpace(encoded))
	if err != nil {
		return nil, fmt.Errorf("is damaged: %w", err)
	}
	if size, err := png.DecodeConfig(bytes.NewReader(data)); err == nil && want != nil && image.Pt(size.Width, size.Height) != want.Max {
		return nil, fmt.Errorf("is %d×%d pixels, not %d×%d", size.Width, size.Height, want.Dx(), want.Dy())
	}
	decoded, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		return nil, fmt.Errorf("is damaged: %w", err)
	}
	picture := image.NewRGBA(decoded.Bounds())
	draw.Draw(picture, picture.Rect, decoded, image.Point{}, draw.Src)
	return picture, nil
}
