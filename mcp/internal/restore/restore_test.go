package restore

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// With normal predictions of deviation 2 and errors of deviation 1.5, the curve is the
// line of slope √(2² + 1.5²)/2 through the long term's mean, wherever the campaign's lay.
func TestNormalErrorsStretchAboutTheLongTermMean(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	const n = 40000
	predicted, measured, longTerm := make([]float64, n), make([]float64, n), make([]float64, n)
	for k := range n {
		predicted[k], longTerm[k] = 22+2*random.NormFloat64(), 20+2*random.NormFloat64()
		measured[k] = predicted[k] + 1.5*random.NormFloat64()
	}
	curve := Fit(predicted, measured, longTerm)
	for _, x := range []float64{17, 20, 23} {
		if got, want := curve.At(x), 20+1.25*(x-20); math.Abs(got-want) > 0.05 {
			t.Errorf("At(%v) is %v, want %v", x, got, want)
		}
	}
}

func TestExactPredictionsStayAsTheyAre(t *testing.T) {
	for _, speeds := range [][]float64{{1, 2, 4, 8}, {3, 3, 3}, {0, 0, 0, 0, 0, 0, 0, 5}} {
		curve := Fit(speeds, speeds, speeds)
		for _, x := range []float64{0, 3, 30} {
			if got := curve.At(x); !(math.Abs(got-x) < 1e-9) {
				t.Errorf("for %v, At(%v) is %v", speeds, x, got)
			}
		}
	}
}

func TestCondenseSharesValuesOut(t *testing.T) {
	if got := condense([]float64{0, 3, 6}, 2); !slices.Equal(got, []float64{1, 5}) {
		t.Errorf("got %v", got)
	}
}
