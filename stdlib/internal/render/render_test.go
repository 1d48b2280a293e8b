package render

import (
	"bytes"
	"compress/zlib"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"testing"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

type drawing func(draw.Canvas)

func (d drawing) Draw(c draw.Canvas) { d(c) }

func example() *plot.Plot {
	p := plot.New()
	p.Title.Text, p.BackgroundColor = "ρ in kg/m³", nil
	p.X.Label.Text, p.X.Label.TextStyle.Font.Variant = "x", "Sans"
	p.Add(plotter.NewFunction(math.Sin))
	for i := range 4 {
		picture := image.NewGray16(image.Rect(0, 0, 3, 3))
		picture.Pix[i] = 200
		p.Add(plotter.NewImage(picture, float64(i), 0, float64(i+1), 1))
	}
	return p
}

func inline(t *testing.T, d Drawing) (picture image.Image, width, height int) {
	t.Helper()
	data, width, height, err := Inline(d)
	if err == nil {
		picture, err = png.Decode(bytes.NewReader(data))
	}
	if err != nil {
		t.Fatal(err)
	}
	return picture, width, height
}

func TestInlineIsDenseAndOpaque(t *testing.T) {
	picture, width, height := inline(t, example())
	if picture.Bounds().Size() != image.Pt(2*width, 2*height) || width != 605 {
		t.Errorf("%v pixels are to be shown at %d by %d", picture.Bounds(), width, height)
	}
	if paletted, ok := picture.(*image.Paletted); !ok || !paletted.Opaque() {
		t.Errorf("got a %T, want an opaque one with a palette", picture)
	}
}

func TestFilledColoursStayExact(t *testing.T) {
	for _, stripes := range []int{100, 290} {
		shade := func(i int) color.RGBA { return color.RGBA{uint8(i), uint8(i / 256), 7, 255} }
		picture, _, _ := inline(t, drawing(func(c draw.Canvas) {
			for i := range stripes {
				c.SetColor(shade(i))
				c.Fill(vg.Rectangle{Min: vg.Point{X: 1.5 * vg.Length(i)}, Max: c.Max}.Path()) // 4 pixels each
			}
		}))
		for i := range stripes {
			if got := color.RGBAModel.Convert(picture.At(4*i+2, 300)); got != shade(i) {
				t.Fatalf("stripe %d of %d is %v, want %v", i, stripes, got, shade(i))
			}
		}
	}
}

func TestTheSameDrawingGivesTheSameBytes(t *testing.T) {
	for _, format := range []string{"png", "svg", "pdf"} {
		first, err := Encode(example(), 200, 150, format)
		if err != nil {
			t.Fatal(err)
		}
		if bytes.Contains(first, []byte(time.Now().Format("20060102"))) {
			t.Errorf("the %s holds today's date", format)
		}
		for range 8 {
			if again, _ := Encode(example(), 200, 150, format); !bytes.Equal(first, again) {
				t.Fatalf("the %s differs between runs", format)
			}
		}
	}
}

func TestPDFKeepsTextBeyondASCII(t *testing.T) {
	data, err := Encode(example(), 200, 150, "pdf")
	if err != nil {
		t.Fatal(err)
	}
	_, stream, _ := bytes.Cut(data, []byte("stream\n"))
	reader, err := zlib.NewReader(bytes.NewReader(stream))
	if err != nil {
		t.Fatal(err)
	}
	content, _ := io.ReadAll(reader)
	if utf16 := "\x03\xc1\x00 \x00i\x00n\x00 \x00k\x00g\x00/\x00m\x00\xb3"; !bytes.Contains(content, []byte(utf16)) {
		t.Errorf("the page does not hold the title: %q", content)
	}
}

func TestANilPlotIsAnError(t *testing.T) {
	if _, _, _, err := Inline((*plot.Plot)(nil)); err == nil {
		t.Error("got no error")
	}
}
