package significance

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/prerequisite"
)

func TestKnownValues(t *testing.T) {
	zeros := make([]float64, 4)
	for want, a := range map[float64][]float64{2.0 / 16: {1, 2, 3, 4}, 4.0 / 16: {-1, 2, 3, 4}, 1: zeros} {
		if got := PairedPermutation(a, zeros); got != want {
			t.Errorf("%v: p = %g, want %g", a, got, want)
		}
	}
	nan := math.NaN()
	if got := PairedPermutation([]float64{1, nan}, zeros[:2]); !math.IsNaN(got) {
		t.Errorf("a missing score gave p = %g", got)
	}
	if got := BenjaminiHochberg([]float64{0.5, nan, 0.125, 0.4375}); !floats.Same(got, []float64{0.5, nan, 0.375, 0.5}) {
		t.Errorf("adjusted to %v", got)
	}
}

func TestAgreesWithSciPy(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	pairs := make([][2][]float64, 60)
	var p []float64
	for i := range pairs {
		for range 10 {
			a, b := random.NormFloat64(), random.NormFloat64()+float64(i)/25
			if i%3 == 0 { // ties
				a, b = math.Round(a), math.Round(b)
			}
			pairs[i][0], pairs[i][1] = append(pairs[i][0], a), append(pairs[i][1], b)
		}
		p = append(p, PairedPermutation(pairs[i][0], pairs[i][1]))
	}
	var want struct{ P, Adjusted []float64 }
	prerequisite.AskPeer(t, "testdata/significance_peer.py", pairs, &want)
	if !floats.EqualApprox(p, want.P, 1e-12) {
		t.Errorf("p = %v, SciPy %v", p, want.P)
	}
	if adjusted := BenjaminiHochberg(p); !floats.EqualApprox(adjusted, want.Adjusted, 1e-12) {
		t.Errorf("adjusted = %v, SciPy %v", adjusted, want.Adjusted)
	}
}
