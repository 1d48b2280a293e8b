package svr

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// winds returns correlated speeds, rounded to whole numbers if asked.
func winds(seed uint64, n, inputs int, whole bool) (columns [][]float64, y []float64) {
	random := rand.New(rand.NewPCG(seed, 1))
	columns = make([][]float64, inputs)
	for range n {
		speed := 7 * math.Sqrt(random.ExpFloat64())
		noisy := func(v float64) float64 {
			if v = math.Abs(v + random.NormFloat64()); whole {
				return math.Round(v)
			}
			return v
		}
		for j := range columns {
			columns[j] = append(columns[j], noisy(speed))
		}
		y = append(y, noisy(speed+math.Sin(speed)))
	}
	return columns, y
}

func fitted(t *testing.T, settings Settings, columns [][]float64, y []float64) (*Model, []float64) {
	t.Helper()
	m, err := Fit(t.Context(), settings, columns, y)
	if err != nil {
		t.Fatalf("%+v, %d rows: %v", settings, len(y), err)
	}
	predicted, err := m.Predict(t.Context(), columns)
	if err != nil {
		t.Fatal(err)
	}
	return m, predicted
}

func TestGridFeaturesReproduceTheKernel(t *testing.T) {
	for u := -3.0; u < 3; u += 0.137 {
		for v := u; v < u+8; v += 0.211 {
			var a, b [window]float64
			features(&a, u/spacing)
			features(&b, v/spacing)
			shift, got := firstNode(v/spacing)-firstNode(u/spacing), 0.0
			for j := shift; j < window; j++ {
				got += a[j] * b[j-shift]
			}
			if want := math.Exp(-(u - v) * (u - v)); math.Abs(got-want) > 2e-9 {
				t.Fatalf("K(%g, %g) = %g, want %g", u, v, got, want)
			}
		}
	}
}

// Any feasible dual solution bounds the optimum from below, so a small gap proves both routes right.
func TestBothRoutesCloseTheDualityGap(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for trial := range uint64(150) {
		settings := Settings{
			C:       []float64{1e-3, 0.1, 1, 1, 30}[random.IntN(5)],
			Epsilon: []float64{1e-9, 0.01, 0.1, 0.1, 0.7, 9}[random.IntN(6)],
			Gamma:   []float64{0.01, 1, 1, 20}[random.IntN(4)],
		}
		columns, y := winds(trial, []int{2, 3, 11, 40, 300, 700}[random.IntN(6)], 1, trial%2 == 0)
		grid, predicted := fitted(t, settings, columns, y)
		primal := floats.Dot(grid.Weights, grid.Weights) / 2
		for i := range y {
			primal += settings.C * max(0, math.Abs(y[i]-predicted[i])/grid.Target.Deviation-settings.Epsilon)
		}

		dual := &Model{Inputs: grid.Inputs, Target: grid.Target, Gamma: grid.Gamma}
		if err := dual.fitDual(t.Context(), settings, columns, y); err != nil {
			t.Fatal(err)
		}
		if sum := floats.Sum(dual.Weights); math.Abs(sum) > 1e-9 || floats.Norm(dual.Weights, math.Inf(1)) > settings.C {
			t.Fatalf("trial %d: the dual solution is not feasible", trial)
		}
		bound := dualObjective(dual, settings, columns[0], y)
		if gap := primal - bound; gap < -1e-6*(1+primal) || gap > 2e-4*settings.C*float64(len(y)) {
			t.Errorf("trial %d, %+v, %d rows: primal %g, dual %g", trial, settings, len(y), primal, bound)
		}
	}
}

// dualObjective gives each coefficient the best of the targets that share its input, in order,
// because the model does not keep which row a vector came from.
func dualObjective(m *Model, settings Settings, x, y []float64) float64 {
	objective := 0.0
	targets, weights := map[float64][]float64{}, map[float64][]float64{}
	for i := range x {
		z := m.Inputs[0].apply(x[i])
		targets[z] = append(targets[z], m.Target.apply(y[i]))
	}
	for j, vector := range m.Vectors {
		weights[vector[0]] = append(weights[vector[0]], m.Weights[j])
		objective -= settings.Epsilon * math.Abs(m.Weights[j])
		for k, other := range m.Vectors {
			objective -= m.Weights[j] * m.Weights[k] * math.Exp(-m.Gamma*(vector[0]-other[0])*(vector[0]-other[0])) / 2
		}
	}
	for z, ys := range targets {
		betas := append(weights[z], make([]float64, len(ys)-len(weights[z]))...)
		slices.Sort(ys)
		slices.Sort(betas)
		objective += floats.Dot(ys, betas)
	}
	return objective
}

func TestHardSettingsConverge(t *testing.T) {
	for _, whole := range []bool{false, true} {
		columns, y := winds(3, 2000, 1, whole)
		for _, settings := range []Settings{{C: MaxC}, {C: 1000, Gamma: 100}, {C: 1e-9}, {Gamma: 1e-12}, {Gamma: MaxGamma}, {C: 1000, Epsilon: 1e-12}} {
			m, predicted := fitted(t, settings, columns, y)
			// The best bias leaves as many rows above the tube as below, give or take those on its edge.
			balance, edge := 0.0, 0.0
			for i := range y {
				residual := (y[i] - predicted[i]) / m.Target.Deviation
				if excess := math.Abs(residual) - cmp.Or(settings.Epsilon, 0.1); math.Abs(excess) < 2e-3 {
					edge++
				} else if excess > 0 {
					balance += math.Copysign(1, residual)
				}
				if math.Abs(predicted[i]-m.At(columns[0][i])) > 1e-6 {
					t.Fatalf("%+v: Predict and At differ", settings)
				}
			}
			if !(math.Abs(balance) <= edge) {
				t.Errorf("%+v: %g more rows above than below, and %g on the edge", settings, balance, edge)
			}
		}
	}
}

func TestFarAndMissingInputs(t *testing.T) {
	for _, inputs := range []int{1, 2} {
		columns, y := winds(4, 200, inputs, false)
		m, _ := fitted(t, Settings{}, columns, y)
		far := []float64{-1e300, 1e3, 1e300, math.NaN()}
		got, err := m.Predict(t.Context(), slices.Repeat([][]float64{far}, inputs))
		if want := m.Target.undo(m.Bias); err != nil || !floats.Same(got, []float64{want, want, want, math.NaN()}) {
			t.Errorf("%d inputs: got %v, %v; want the bias, %g", inputs, got, err, want)
		}
	}
}

func TestTheFitDoesNotDependOnTheCores(t *testing.T) {
	columns, y := winds(5, 1500, 6, false)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, onePredicted := fitted(t, Settings{}, columns, y)
	runtime.GOMAXPROCS(5)
	if many, predicted := fitted(t, Settings{}, columns, y); !reflect.DeepEqual(one, many) || !slices.Equal(onePredicted, predicted) {
		t.Error("one core and five differ")
	}
}

func TestRefusals(t *testing.T) {
	columns, y := winds(6, 50, 2, false)
	long := make([]float64, MaxRows+1)
	for want, c := range map[string]struct {
		settings Settings
		columns  [][]float64
		y        []float64
	}{
		"C is -1":        {Settings{C: -1}, columns, y},
		"Epsilon is NaN": {Settings{Epsilon: math.NaN()}, columns, y},
		"Gamma is +Inf":  {Settings{Gamma: math.Inf(1)}, columns, y},
		"nothing":        {Settings{}, nil, nil},
		"finite":         {Settings{}, [][]float64{{1, math.NaN()}}, []float64{1, 2}},
		"at most 120000": {Settings{}, [][]float64{long, long}, long},
	} {
		if _, err := Fit(t.Context(), c.settings, c.columns, c.y); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for inputs := 1; inputs <= 2; inputs++ {
		if _, err := Fit(ctx, Settings{}, columns[:inputs], y); !errors.Is(err, context.Canceled) {
			t.Errorf("%d inputs: got %v after cancelling", inputs, err)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for name, inputs := range map[string]int{"one input": 1, "27 inputs": 27} {
		columns, y := winds(7, 8760, inputs, false)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Fit(b.Context(), Settings{}, columns, y); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
