package network

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

const (
	maxEpochs = 300
	// patience is the number of epochs without a better validation error that end training.
	patience = 6
	// progress is the relative fall in the validation error that counts as better.
	progress = 1e-5
	// prior is the precision of a Gaussian prior on the standardised weights. It keeps
	// the curve from chasing the few rows at high speeds, and fades with the noise.
	prior = 5
)

// train returns the weights with the lowest validation error, and their epoch.
func train(ctx context.Context, weights []float64, training, validation condensed) (best []float64, bestEpoch int, err error) {
	if validation.rows == 0 {
		validation = training
	}
	s := newStepper(weights, training)
	best, lowest := slices.Clone(weights), math.Inf(1)
	for epoch, stale := 1, 0; epoch <= maxEpochs && stale < patience && s.step(); epoch++ {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		score := validation.squaredError(s.weights, nil)
		if stale++; score < lowest*(1-progress) {
			stale = 0
		}
		// The first epochs are not yet a fit, however well a few validation rows happen to suit them.
		if score < lowest || epoch <= warmUp {
			lowest, bestEpoch, stale = score, epoch, min(stale, max(0, epoch-warmUp))
			copy(best, s.weights)
		}
	}
	return best, bestEpoch, nil
}

const warmUp = 3

// squaredError also leaves each point's activations, point by point, in a slice that is not nil.
func (c condensed) squaredError(weights, activations []float64) float64 {
	units, sum := len(weights)/3, c.scatter
	for i, p := range c.points {
		residual := p.y - weights[3*units]
		for j := range units {
			activation := tanh(weights[3*j]*p.x + weights[3*j+1])
			residual -= weights[3*j+2] * activation
			if activations != nil {
				activations[i*units+j] = activation
			}
		}
		sum += p.weight * residual * residual
	}
	return sum
}

// stepper takes Levenberg-Marquardt steps: (JᵀJ + (λ + μ)·I)·Δ = Jᵀr − λ·w, where λ is
// the prior times the mean squared error and μ the damping.
type stepper struct {
	data                  condensed
	weights, trial        []float64
	squaredError, damping float64
	activations           []float64 // at weights
	jacobian              []float64 // one row per weight, scaled by the root of each point's weight
	residuals, gradient   []float64
	normal, factor        []float64
}

func newStepper(weights []float64, data condensed) *stepper {
	size, n := len(weights), len(data.points)
	s := &stepper{
		data: data, weights: weights, damping: 1e-3 * data.rows,
		trial: make([]float64, size), activations: make([]float64, size/3*n),
		jacobian: make([]float64, size*n), residuals: make([]float64, n), gradient: make([]float64, size),
		normal: make([]float64, size*size), factor: make([]float64, size*size),
	}
	s.squaredError = data.squaredError(weights, s.activations)
	return s
}

// step reports whether it found better weights.
func (s *stepper) step() bool {
	size := len(s.weights)
	penalty := prior * s.squaredError / s.data.rows
	objective := func(squaredError float64, weights []float64) float64 {
		return squaredError + penalty*floats.Dot(weights, weights)
	}
	s.linearise()
	floats.AddScaled(s.gradient, -penalty, s.weights)
	for ; s.damping < 1e10*s.data.rows; s.damping *= 10 {
		copy(s.factor, s.normal)
		for j := range size {
			s.factor[j*size+j] += penalty + s.damping
		}
		factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: size, Stride: size, Data: s.factor})
		if !ok {
			continue
		}
		copy(s.trial, s.gradient)
		vector := blas64.Vector{N: size, Inc: 1, Data: s.trial}
		blas64.Trsv(blas.Trans, factor, vector)
		blas64.Trsv(blas.NoTrans, factor, vector)
		floats.Add(s.trial, s.weights)
		if after := s.data.squaredError(s.trial, s.activations); objective(after, s.trial) < objective(s.squaredError, s.weights) {
			s.weights, s.trial, s.squaredError, s.damping = s.trial, s.weights, after, max(s.damping/10, 1e-15)
			return true
		}
	}
	return false
}

// linearise forms JᵀJ and Jᵀr at the present weights.
func (s *stepper) linearise() {
	size, n := len(s.weights), len(s.data.points)
	units := size / 3
	for i, p := range s.data.points {
		root, residual := math.Sqrt(p.weight), p.y-s.weights[size-1]
		for j, activation := range s.activations[i*units:][:units] {
			height := s.weights[3*j+2]
			slope := root * height * (1 - activation*activation)
			s.jacobian[3*j*n+i], s.jacobian[(3*j+1)*n+i], s.jacobian[(3*j+2)*n+i] = slope*p.x, slope, root*activation
			residual -= height * activation
		}
		s.jacobian[(size-1)*n+i], s.residuals[i] = root, root*residual
	}
	for j := range size {
		row := s.jacobian[j*n:][:n]
		s.gradient[j] = floats.Dot(row, s.residuals)
		for k := j; k < size; k++ {
			s.normal[j*size+k] = floats.Dot(row, s.jacobian[k*n:][:n])
		}
	}
}
