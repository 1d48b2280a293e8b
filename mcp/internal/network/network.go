// Package network fits a curve with one hidden layer of tanh units, trained by
// Levenberg-Marquardt and stopped early on a random fifth of the rows.
package network

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// MaxUnits bounds the hidden layer.
const MaxUnits = 100

// Unit adds Height·tanh(Slope·x + Offset).
type Unit struct {
	Slope  float64 `json:"slope"`
	Offset float64 `json:"offset"`
	Height float64 `json:"height"`
}

// Model is Bias plus the sum of its units, in the units of the data.
type Model struct {
	Units  []Unit  `json:"units"`
	Bias   float64 `json:"bias"`
	Epochs int     `json:"epochs"` // that led to these weights
}

// At returns the curve at x.
func (m *Model) At(x float64) float64 {
	sum := m.Bias
	for _, unit := range m.Units {
		sum += unit.Height * tanh(unit.Slope*x+unit.Offset)
	}
	return sum
}

// tanh has a small absolute error, which is all that a sum needs, in half the time of math.Tanh.
func tanh(x float64) float64 { return 1 - 2/(math.Exp(2*x)+1) }

// Fit trains so many units on the pairs (x, y), which must be finite.
func Fit(ctx context.Context, units int, seed uint64, x, y []float64) (*Model, error) {
	if units < 1 || units > MaxUnits {
		return nil, fmt.Errorf("the network has %d hidden units; it takes 1 to %d", units, MaxUnits)
	}
	if len(x) < 2 {
		return nil, fmt.Errorf("the network needs at least 2 records, not %d", len(x))
	}
	xMean, xDeviation := stat.PopMeanStdDev(x, nil)
	yMean, yDeviation := stat.PopMeanStdDev(y, nil)
	if sum := xDeviation + yDeviation; math.IsNaN(sum) || math.IsInf(sum, 0) {
		return nil, errors.New("the network's training values must be finite")
	}
	low, high := slices.Min(x), slices.Max(x)
	if low == high || xDeviation == 0 || yDeviation == 0 {
		return &Model{Bias: yMean}, nil
	}
	low, high = (low-xMean)/xDeviation, (high-xMean)/xDeviation

	random := rand.New(rand.NewPCG(seed, 0x6e6574776f726b))
	training, validation := newSummary(low, high), newSummary(low, high)
	wanted := (len(x) + 2) / 5
	for i := range x {
		part := training
		if random.IntN(len(x)-i) < wanted {
			part, wanted = validation, wanted-1
		}
		part.add((x[i]-xMean)/xDeviation, (y[i]-yMean)/yDeviation)
	}
	weights, epochs, err := train(ctx, initialWeights(random, units, low, high), training.condense(), validation.condense())
	if err != nil {
		return nil, err
	}

	m := &Model{Bias: yMean + yDeviation*weights[3*units], Epochs: epochs}
	for w := range slices.Chunk(weights[:3*units], 3) {
		slope := w[0] / xDeviation
		m.Units = append(m.Units, Unit{Slope: slope, Offset: w[1] - slope*xMean, Height: w[2] * yDeviation})
	}
	return m, nil
}

// initialWeights spreads gentle units over the range of the input. The weights are each
// unit's slope, offset and height, and then the bias.
func initialWeights(random *rand.Rand, units int, low, high float64) []float64 {
	var weights []float64
	for j := range units {
		centre := low + (high-low)*(float64(j)+random.Float64())/float64(units)
		slope := (2 + 2*random.Float64()) / (high - low)
		weights = append(weights, slope, -slope*centre, 0.1*random.NormFloat64())
	}
	return append(weights, 0)
}
