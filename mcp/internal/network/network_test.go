package network

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
)

func noisy(n int, noise float64, curve func(float64) float64) (x, y []float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for range n {
		x = append(x, 20*random.Float64())
		y = append(y, curve(x[len(x)-1])+noise*random.NormFloat64())
	}
	return x, y
}

func TestRecoversAKnownCurve(t *testing.T) {
	curves := map[string]func(float64) float64{
		"line":  func(x float64) float64 { return 1 + 0.8*x },
		"wavy":  func(x float64) float64 { return x + 2*math.Sin(x/2) },
		"steep": func(x float64) float64 { return 3 + 10/(1+math.Exp(8-x)) },
	}
	for name, curve := range curves {
		// With noise σ, about ten effective parameters leave an error near σ·√(10/7000) = 0.04σ.
		for noise, limit := range map[float64]float64{0: 0.002, 1: 0.08} {
			x, y := noisy(8760, noise, curve)
			for seed := range uint64(10) {
				m, err := Fit(t.Context(), 10, seed, x, y)
				if err != nil {
					t.Fatal(err)
				}
				squares := 0.0
				for _, v := range x {
					squares += math.Pow(m.At(v)-curve(v), 2)
				}
				if rms := math.Sqrt(squares / float64(len(x))); !(rms < limit) {
					t.Errorf("%s, noise %g, seed %d: RMS error %g after %d epochs", name, noise, seed, rms, m.Epochs)
				}
			}
		}
	}
}

func TestCondensedRowsKeepTheSquaredError(t *testing.T) {
	for step, tolerance := range map[float64]float64{1: 1e-11, 1e-9: 1e-4} {
		x, y := noisy(5000, 1, math.Sqrt)
		m := Model{Bias: 2, Units: []Unit{{0.5, -3, 1}, {-0.2, 1, 2}}}
		s, want := newSummary(0, 20), 0.0
		for i := range x {
			x[i] = step * math.Round(x[i]/step)
			s.add(x[i], y[i])
			want += math.Pow(y[i]-m.At(x[i]), 2)
		}
		if got := s.condense().squaredError([]float64{0.5, -3, 1, -0.2, 1, 2, 2}, nil); math.Abs(got/want-1) > tolerance {
			t.Errorf("speeds rounded to %g: got %g, want %g", step, got, want)
		}
	}
}

func TestTheSeedFixesTheFit(t *testing.T) {
	x, y := noisy(500, 1, math.Sqrt)
	first, _ := Fit(t.Context(), 10, 1, x, y)
	again, _ := Fit(t.Context(), 10, 1, x, y)
	other, _ := Fit(t.Context(), 10, 2, x, y)
	if !reflect.DeepEqual(first, again) || reflect.DeepEqual(first, other) {
		t.Error("the fit must follow the seed, and nothing else")
	}
}

func TestDegenerateInput(t *testing.T) {
	if m, err := Fit(t.Context(), 10, 0, []float64{3, 3, 3}, []float64{1, 2, 6}); err != nil || m.At(9) != 3 {
		t.Errorf("constant input: got %+v, %v; want the mean", m, err)
	}
	if _, err := Fit(t.Context(), 10, 0, []float64{1, math.NaN()}, []float64{1, 2}); err == nil {
		t.Error("NaN was accepted")
	}
	if _, err := Fit(t.Context(), MaxUnits+1, 0, []float64{1, 2}, []float64{1, 2}); err == nil {
		t.Error("too many units were accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	x, y := noisy(100, 1, math.Sqrt)
	if _, err := Fit(ctx, 10, 0, x, y); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after cancelling", err)
	}
}
