package met_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"hindcast/mcp/met"
)

func checkColumns(n int) [][]float64 {
	columns := make([][]float64, 3)
	for i := 1; i <= n; i++ {
		x := 8 * math.Sqrt(-math.Log(1-fraction(i, 0.6180339887498949)))
		y := 0.5*x + 4*fraction(i, 0.4142135623730951)
		if i%3 == 0 {
			y += 6
		}
		for k, value := range []float64{x, y, 0.2*y - 0.3*x + 5*math.Pow(fraction(i, 0.7320508075688772), 2)} {
			columns[k] = append(columns[k], value)
		}
	}
	return columns
}

func TestBandwidthAgreesWithTheRPackageKs(t *testing.T) {
	// Hpi(nstage=1, binned=FALSE) of ks 1.14.0. SciPy's tighter minimum is 1e-4 from it too.
	h := must(met.PlugInBandwidth(t.Context(), checkColumns(200)[:2]...))
	near(t, "a", h[0][0]/2.869242, 1, 2e-4)
	near(t, "b", h[0][1]/1.518783, 1, 2e-4)
	near(t, "c", h[1][1]/1.575973, 1, 2e-4)
}

func TestBandwidthAgreesWithSciPy(t *testing.T) {
	for _, c := range scipy(t).Bandwidth {
		h := must(met.PlugInBandwidth(t.Context(), checkColumns(c.N)[:len(c.H)]...))
		worst, tolerance := 0.0, 1e-6
		if c.N > 1000 { // binned
			tolerance = 2e-3
		}
		for i := range h {
			for j := range h {
				worst = max(worst, math.Abs(h[i][j]-c.H[i][j])/math.Sqrt(c.H[i][i]*c.H[j][j]))
			}
		}
		near(t, "relative difference", worst, 0, tolerance)
		t.Logf("%d rows of %d variables: H differs by %.1e", c.N, len(h), worst)
	}
}

// directSum is the density by its definition, with an image of the point for each reflection and turn.
func directSum(d *met.Density, rows [][]float64, point []float64) float64 {
	kernel, _ := distmv.NewNormal(make([]float64, len(point)), mat.NewSymDense(len(point), slices.Concat(d.Bandwidth...)), nil)
	images := [][]float64{point, append([]float64{-point[0]}, point[1:]...)}
	if len(point) > 1 && d.Axes[1].Circular {
		for _, image := range images {
			for _, turn := range []float64{-360, 360} {
				images = append(images, slices.Concat([]float64{image[0], image[1] + turn}, image[2:]))
			}
		}
	}
	sum, apart := 0.0, make([]float64, len(point))
	for _, image := range images {
		for _, row := range rows {
			sum += kernel.Prob(floats.SubTo(apart, image, row))
		}
	}
	return sum / float64(len(rows))
}

func TestBinnedDensityMatchesTheDirectSum(t *testing.T) {
	s := simulated().Stations[0].Between(at("2011-01"), at("2011-04"))
	densities := must(s.AirDensities())
	for _, m := range []met.MMWD{{}, {Direction: true}, {AirDensity: true}, {Direction: true, AirDensity: true}} {
		d := must(m.Fit(t.Context(), s))
		var rows [][]float64
		for i, speed := range s.Speed {
			row := []float64{speed}
			if m.Direction {
				row = append(row, s.Direction[i])
			}
			if m.AirDensity {
				row = append(row, densities[i])
			}
			if !floats.HasNaN(row) {
				rows = append(rows, row)
			}
		}
		same(t, "records", d.N, len(rows))
		worst := 0.0
		for i := range 40 {
			point := slices.Clone(rows[50*i])
			if i%4 == 0 {
				point[0] = 0
			} else if i%4 == 1 && m.Direction {
				point[1] = 359.9
			}
			worst = max(worst, math.Abs(d.At(point...)-directSum(d, rows, point))/slices.Max(d.Values))
		}
		near(t, "error over the peak", worst, 0, []float64{0.002, 0.01, 0.04}[len(d.Axes)-1])
		t.Logf("%+v: the error is at most %.2f%% of the peak", m, 100*worst)
		for k, axis := range d.Axes {
			near(t, "integral", integrate.Trapezoidal(axis.Nodes, must(d.Marginal(k)).Values), 1, 1e-5)
		}
		says(t, d, "simulated", "H: Speed")
	}
}

func TestRoundedSpeedsGiveNoComb(t *testing.T) {
	truth, s := met.Weibull{K: 2, C: 6}, series("2000", time.Hour)
	for i := 1; i <= 80_000; i++ {
		s.Speed = append(s.Speed, math.Round(truth.Quantile(fraction(i, 0.6180339887498949))))
	}
	d := must(met.MMWD{}.Fit(t.Context(), s))
	for speed := 2.0; speed < 12; speed += 0.5 {
		near(t, "density", d.At(speed), truth.PDF(speed), 0.004)
	}
	says(t, d.Notes, "steps of 1")
}

func TestTurningTheRoseTurnsTheDensity(t *testing.T) {
	s := simulated().Stations[0].Years(2011, 2011)
	turned := s.Clone()
	for i, direction := range s.Direction {
		turned.Direction[i] = met.WrapDirection(direction + 180)
	}
	joint := met.MMWD{Direction: true}
	a, b := must(joint.Fit(t.Context(), s)), must(joint.Fit(t.Context(), turned))
	near(t, "bandwidth ratio", a.Bandwidth[1][1]/b.Bandwidth[1][1], 1, 1e-6)
	near(t, "density ratio at north", a.At(5, 360)/b.At(5, 180), 1, 0.01)
	near(t, "with the axes swapped", must(a.Marginal(1, 0)).At(200, 5), a.At(5, 200), 1e-12)
	says(t, errorOf(a.Marginal(0, 2)), "from 0 to 1")
}

func TestDensityNamesWhatItCannotEstimate(t *testing.T) {
	ctx, x := t.Context(), checkColumns(50)[0]
	says(t, errorOf(met.MMWD{}.Fit(ctx, series("2020", time.Hour, 1, 2))), "at least 10")
	says(t, errorOf(met.MMWD{}.Fit(ctx, series("2020", time.Hour, slices.Repeat([]float64{5}, 20)...))), "Speed is constant")
	says(t, errorOf(met.MMWD{Direction: true}.Fit(ctx, series("2020", time.Hour, x...))), "no directions")
	says(t, errorOf(met.PlugInBandwidth(ctx, x, x)), "one line")
	says(t, errorOf(met.PlugInBandwidth(ctx, x, x[1:])), "unequal")
	says(t, errorOf(met.PlugInBandwidth(ctx)), "1 to 3")
	says(t, new(met.Density), "empty")
	stopped, cancel := context.WithCancel(ctx)
	cancel()
	same(t, "interrupted", errors.Is(errorOf(met.MMWD{}.Fit(stopped, simulated().Stations[0])), context.Canceled), true)
}

func BenchmarkDensityOfTenYears(b *testing.B) {
	s := simulated().Stations[0]
	for name, m := range map[string]met.MMWD{"1": {}, "2": {Direction: true}, "3": {Direction: true, AirDensity: true}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(m.Fit(b.Context(), s))
			}
		})
	}
}
