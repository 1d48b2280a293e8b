// Package svr solves ε-support-vector regression with a Gaussian kernel:
//
//	minimise ½‖w‖² + C·Σ max(0, |yᵢ − ⟨w, Φ(xᵢ)⟩ − b| − ε),  ⟨Φ(x), Φ(z)⟩ = exp(−γ‖x − z‖²)
//
// on inputs and a target that it standardises. One input goes by a low-rank
// feature map and Newton's method; several go by decomposition of the dual.
package svr

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"
)

const (
	// MaxRows bounds the training rows of the dual route, whose time grows as their square.
	MaxRows = 120_000
	// MaxC and MaxGamma bound the settings to where float64 can solve the problem.
	MaxC, MaxGamma = 1e5, 1e6
)

var errNoConvergence = errors.New("the SVR did not converge: try a smaller C")

// Settings are in standardised units. A zero takes the default.
type Settings struct {
	C       float64 // 1
	Epsilon float64 // 0.1
	Gamma   float64 // 1/inputs
}

// Check reports settings that Fit would refuse.
func (s Settings) Check() error {
	switch {
	case !(s.C >= 0 && s.C <= MaxC):
		return fmt.Errorf("the SVR's C is %g; it must be above 0 and at most %g", s.C, MaxC)
	case !(s.Epsilon >= 0) || math.IsInf(s.Epsilon, 0):
		return fmt.Errorf("the SVR's Epsilon is %g; it must be finite and above 0", s.Epsilon)
	case !(s.Gamma >= 0 && s.Gamma <= MaxGamma):
		return fmt.Errorf("the SVR's Gamma is %g; it must be above 0 and at most %g", s.Gamma, MaxGamma)
	}
	return nil
}

// Scale standardises one quantity.
type Scale struct {
	Mean      float64 `json:"mean"`
	Deviation float64 `json:"deviation"`
}

func scaleOf(values []float64) Scale {
	mean, deviation := stat.PopMeanStdDev(values, nil)
	if !(deviation > 1e-12*math.Abs(mean)) {
		deviation = 1
	}
	return Scale{mean, deviation}
}

func (s Scale) apply(x float64) float64 { return (x - s.Mean) / s.Deviation }
func (s Scale) undo(x float64) float64  { return s.Mean + x*s.Deviation }

// Model is a fitted regression: Bias plus a weighted sum of Gaussians, which lie
// at Vectors or, where there are none, on the grid that begins at FirstNode.
type Model struct {
	Inputs    []Scale     `json:"inputs"`
	Target    Scale       `json:"target"`
	Gamma     float64     `json:"gamma"`
	Bias      float64     `json:"bias"`
	Weights   []float64   `json:"weights"`
	Vectors   [][]float64 `json:"vectors,omitempty"`
	FirstNode int         `json:"first_node,omitempty"`
}

func (m *Model) onGrid() bool { return len(m.Inputs) == 1 && len(m.Vectors) == 0 }

// Fit regresses y on the columns, which must be finite and as long as y.
func Fit(ctx context.Context, settings Settings, columns [][]float64, y []float64) (*Model, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	if len(y) == 0 || len(columns) == 0 {
		return nil, errors.New("the SVR has nothing to train on")
	}
	settings = Settings{cmp.Or(settings.C, 1), cmp.Or(settings.Epsilon, 0.1), cmp.Or(settings.Gamma, 1/float64(len(columns)))}
	m := &Model{Target: scaleOf(y), Gamma: settings.Gamma}
	for _, column := range columns {
		m.Inputs = append(m.Inputs, scaleOf(column))
	}
	for _, s := range append([]Scale{m.Target}, m.Inputs...) {
		if sum := s.Mean + s.Deviation; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, errors.New("the SVR's training values must be finite")
		}
	}
	fit := m.fitDual
	if len(columns) == 1 && m.fitsGrid(columns[0]) {
		fit = m.fitGrid
	}
	if err := fit(ctx, settings, columns, y); err != nil {
		return nil, err
	}
	return m, nil
}

// At returns the prediction of a model with one input. It is NaN where x is.
func (m *Model) At(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	if m.onGrid() {
		return m.Target.undo(m.Bias + m.gridSum(x))
	}
	sum, z := m.Bias, m.Inputs[0].apply(x)
	for j, vector := range m.Vectors {
		if power := m.Gamma * (z - vector[0]) * (z - vector[0]); power < 40 {
			sum += m.Weights[j] * math.Exp(-power)
		}
	}
	return m.Target.undo(sum)
}

// Predict returns a prediction for each row of the columns: NaN where any input is.
func (m *Model) Predict(ctx context.Context, columns [][]float64) ([]float64, error) {
	if len(columns) != len(m.Inputs) {
		return nil, fmt.Errorf("the SVR takes %d inputs, not %d", len(m.Inputs), len(columns))
	}
	if !m.onGrid() {
		return m.predictDual(ctx, columns)
	}
	predicted := make([]float64, len(columns[0]))
	for i, x := range columns[0] {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		predicted[i] = m.At(x)
	}
	return predicted, nil
}
