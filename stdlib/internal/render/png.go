package render

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

func rasterise(d Drawing, width, height vg.Length, dpi int) *image.RGBA {
	canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dpi))
	paint(d, canvas)
	return canvas.Image().(*image.RGBA)
}

// encodePNG also records the resolution, so that a document places the image at its intended size.
func encodePNG(picture image.Image, dpi int) ([]byte, error) {
	var file bytes.Buffer
	var encoder png.Encoder
	if _, small := picture.(*image.Paletted); small {
		encoder.CompressionLevel = png.BestCompression
	}
	if err := encoder.Encode(&file, picture); err != nil {
		return nil, err
	}
	perMetre := uint32(math.Round(float64(dpi) / 0.0254))
	chunk := []byte("\x00\x00\x00\x09pHYs")
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre)
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre)
	chunk = append(chunk, 1)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
	const endOfHeader = 33
	return slices.Insert(file.Bytes(), endOfHeader, chunk...), nil
}

// edgeTolerance is how far, in RGB units, a smoothed edge pixel may move.
const edgeTolerance = 42

// reducePalette returns an opaque picture in at most 256 colours, or unchanged
// if it needs more. Colours that fill an area stay exact, since they may stand
// for values; only the blends along edges are merged.
func reducePalette(picture *image.RGBA) image.Image {
	pixels := picture.Pix
	at := func(offset int) uint32 { return binary.LittleEndian.Uint32(pixels[offset:]) }
	counts, fillsArea := map[uint32]int{}, map[uint32]bool{}
	for start := 0; start < len(pixels); {
		shade, end := at(start), start+4
		for end < len(pixels) && at(end) == shade {
			end += 4
		}
		counts[shade] += end - start
		middle := start + (end-start)/8*4
		if above := middle - 2*picture.Stride; end-start >= 12 && above >= 0 && at(above) == shade && at(above+picture.Stride) == shade {
			fillsArea[shade] = true
		}
		start = end
	}

	var palette color.Palette
	index := make(map[uint32]uint8, len(counts))
	commonestFirst := func(a, b uint32) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }
	for _, shade := range slices.SortedFunc(maps.Keys(counts), commonestFirst) {
		rgb := color.RGBA{uint8(shade), uint8(shade >> 8), uint8(shade >> 16), 255}
		nearest, squared := nearestColour(palette, rgb)
		tolerance := edgeTolerance
		if nearest == 0 { // the background, into which a faint line must not vanish
			tolerance /= 4
		}
		if fillsArea[shade] || squared > tolerance*tolerance {
			if len(palette) == 256 {
				return picture
			}
			nearest, palette = len(palette), append(palette, rgb)
		}
		index[shade] = uint8(nearest)
	}

	reduced := image.NewPaletted(picture.Rect, palette)
	for i := range reduced.Pix {
		if i > 0 && at(4*i) == at(4*i-4) {
			reduced.Pix[i] = reduced.Pix[i-1]
		} else {
			reduced.Pix[i] = index[at(4*i)]
		}
	}
	return reduced
}

func nearestColour(palette color.Palette, to color.RGBA) (index, squaredDistance int) {
	squaredDistance = math.MaxInt
	for i, entry := range palette {
		from := entry.(color.RGBA)
		if isGrey(to) && !isGrey(from) { // a tint on a thin grey line is easy to see
			continue
		}
		r, g, b := int(from.R)-int(to.R), int(from.G)-int(to.G), int(from.B)-int(to.B)
		if d := r*r + g*g + b*b; d < squaredDistance {
			index, squaredDistance = i, d
		}
	}
	return index, squaredDistance
}

func isGrey(c color.RGBA) bool { return c.R == c.G && c.G == c.B }
