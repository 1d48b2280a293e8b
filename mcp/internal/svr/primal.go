package svr

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// The loss is ½|r − ε| + ½|r + ε| − ε. Rounding both corners over ±δ makes the
// objective piecewise quadratic, which Newton's method solves exactly. δ then
// shrinks, and each solution starts the next.
const (
	firstDelta, lastDelta = 0.1, 1e-5
	shrinkDelta           = 0.1
	// reach is how near to a corner, in units of δ, a sample must be to be followed.
	reach          = 5
	maxNewtonSteps = 5000
)

// sample is one distinct training pair.
type sample struct {
	phi   [window]float64
	first int // the node of phi[0]
	y     float64
	cost  float64 // C times the number of rows that hold this pair
	state
}

// state is what a sample has put into the gradient and the Hessian.
type state struct {
	slope   float64 // of the rounded loss
	corners int     // how many corners the residual is within δ of
}

// follower is a sample near a corner. The loss of any other is taken as straight
// until the next survey.
type follower struct {
	*sample
	residual float64
	change   float64 // of the fitted value along the Newton direction
}

type primal struct {
	samples           []sample
	c, epsilon, delta float64
	nodes, steps      int

	solution  []float64 // the weights, then the bias
	pull      []float64 // Σ cost·slope·(φ, 1)
	curvature []float64 // Σ cost·corners·(φ, 1)(φ, 1)ᵀ, upper triangle
	hessian   []float64
	direction []float64
	followers []follower
	followed  []bool
}

func newPrimal(samples []sample, nodes int, settings Settings) *primal {
	size := nodes + 1
	return &primal{
		samples: samples, c: settings.C, epsilon: settings.Epsilon, nodes: nodes,
		solution: make([]float64, size), pull: make([]float64, size), direction: make([]float64, size),
		curvature: make([]float64, size*size), hessian: make([]float64, size*size),
		followers: make([]follower, 0, len(samples)), followed: make([]bool, len(samples)),
	}
}

func (p *primal) solve(ctx context.Context) ([]float64, error) {
	p.startFromLeastSquares()
	for p.delta = firstDelta; p.delta > lastDelta/2; p.delta *= shrinkDelta {
		p.followers = p.followers[:0]
		clear(p.followed)
		for p.survey(); ; {
			if err := p.descend(ctx); err != nil {
				return nil, err
			}
			if !p.survey() {
				break
			}
		}
	}
	return p.solution, nil
}

// startFromLeastSquares takes a rough ridge fit on some of the samples.
func (p *primal) startFromLeastSquares() {
	stride := 1 + len(p.samples)/300
	for i := 0; i < len(p.samples); i += stride {
		p.record(&p.samples[i], state{slope: p.samples[i].y * float64(stride), corners: stride})
	}
	p.delta = 0.5
	if p.findDirection() {
		copy(p.solution, p.direction)
	}
	for i := 0; i < len(p.samples); i += stride {
		p.samples[i].state = state{}
	}
	clear(p.pull)
	clear(p.curvature)
}

// stateAt has no branches, as they would be mispredicted half the time.
func (p *primal) stateAt(residual float64) (s state) {
	sharpness := 1 / p.delta
	upper, lower := (residual-p.epsilon)*sharpness, (residual+p.epsilon)*sharpness
	s.slope = (clip(upper) + clip(lower)) / 2
	if math.Abs(upper) < 1 {
		s.corners = 1
	}
	if math.Abs(lower) < 1 {
		s.corners++
	}
	return s
}

// clip holds x within ±1. The bits of positive floats are in the floats' order.
func clip(x float64) float64 {
	const sign, one = 1 << 63, 0x3ff << 52
	bits := math.Float64bits(x)
	return math.Float64frombits(min(bits&^sign, one) | bits&sign)
}

// record changes a sample's state, and the sums with it.
func (p *primal) record(s *sample, now state) {
	if change := s.cost * (now.slope - s.slope); change != 0 {
		floats.AddScaled(p.pull[s.first:][:window], change, s.phi[:])
		p.pull[p.nodes] += change
	}
	if now.corners != s.corners {
		change, size := s.cost*float64(now.corners-s.corners), p.nodes+1
		for j, phi := range &s.phi {
			row := p.curvature[(s.first+j)*size:][:size]
			floats.AddScaled(row[s.first+j:s.first+window], change*phi, s.phi[j:])
			row[p.nodes] += change * phi
		}
		p.curvature[size*size-1] += change
	}
	s.state = now
}

// survey starts to follow the samples that are near a corner or have crossed one,
// and reports whether any had left the piece of the loss that it was taken to be on.
func (p *primal) survey() (strayed bool) {
	fresh := len(p.followers) == 0
	if fresh { // δ is new, so few samples are still in a corner
		clear(p.curvature)
	}
	for i := range p.samples {
		s := &p.samples[i]
		if fresh {
			s.corners = 0
		} else if p.followed[i] {
			continue
		}
		residual := s.y - p.solution[p.nodes] - dot(&s.phi, p.solution[s.first:])
		now := p.stateAt(residual)
		moved := now != s.state
		if moved || math.Abs(math.Abs(residual)-p.epsilon) < reach*p.delta {
			p.record(s, now)
			p.followers, p.followed[i] = append(p.followers, follower{sample: s, residual: residual}), true
		}
		strayed = strayed || moved
	}
	return strayed
}

// descend takes Newton steps until a whole one leaves every follower on its piece.
func (p *primal) descend(ctx context.Context) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		if p.steps++; p.steps > maxNewtonSteps || !p.findDirection() {
			return errNoConvergence
		}
		for i := range p.followers {
			f := &p.followers[i]
			f.change = p.direction[p.nodes] + dot(&f.phi, p.direction[f.first:])
		}
		length := p.lineSearch()
		floats.AddScaled(p.solution, length, p.direction)
		settled := true
		for i := range p.followers {
			f := &p.followers[i]
			f.residual -= length * f.change
			if now := p.stateAt(f.residual); now != f.state {
				settled = settled && now.corners == f.corners && now.corners > 0 && (now.corners == 2 || now.slope*f.slope > 0)
				p.record(f.sample, now)
			}
		}
		if (settled && length == 1) || length*floats.Norm(p.direction, math.Inf(1)) < 1e-7*p.delta {
			return nil
		}
	}
}

func (p *primal) findDirection() bool {
	size := p.nodes + 1
	floats.ScaleTo(p.hessian, 1/(2*p.delta), p.curvature)
	// The floor covers rounding in the largest entry, which is the last.
	floor := 1e-14 * p.hessian[size*size-1]
	for j := range p.nodes {
		p.hessian[j*size+j] += 1 + floor
		p.direction[j] = p.pull[j] - p.solution[j]
	}
	// The bias has no penalty, so it needs damping where no sample is in a corner.
	p.hessian[size*size-1] += min(p.c, 1)/10 + floor
	p.direction[p.nodes] = p.pull[p.nodes]
	factor, ok := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: size, Stride: size, Data: p.hessian})
	if ok {
		vector := blas64.Vector{N: size, Inc: 1, Data: p.direction}
		blas64.Trsv(blas.Trans, factor, vector)
		blas64.Trsv(blas.NoTrans, factor, vector)
	}
	return ok
}

// lineSearch returns a length, at most 1, near the minimum along the direction.
// The derivative is piecewise linear and rises, so false position suits it.
func (p *primal) lineSearch() float64 {
	weights := p.direction[:p.nodes]
	initial := floats.Dot(p.solution[:p.nodes], weights) - floats.Dot(p.pull, p.direction)
	squared := floats.Dot(weights, weights)
	derivative := func(length float64) float64 {
		sum, sharpness := initial+length*squared, 1/p.delta
		for i := range p.followers {
			f := &p.followers[i]
			residual := f.residual - length*f.change
			slope := (clip((residual-p.epsilon)*sharpness) + clip((residual+p.epsilon)*sharpness)) / 2
			sum -= f.cost * f.change * (slope - f.slope)
		}
		return sum
	}
	if !(initial < 0) {
		return 0
	}
	low, high, atLow, atHigh := 0.0, 1.0, initial, derivative(1)
	if atHigh <= -1e-3*initial {
		return 1
	}
	for range 60 {
		length := (low*atHigh - high*atLow) / (atHigh - atLow)
		switch at := derivative(length); {
		case math.Abs(at) <= -0.05*initial:
			return length
		case at < 0:
			low, atLow, atHigh = length, at, atHigh/2
		default:
			high, atHigh, atLow = length, at, atLow/2
		}
	}
	return low
}
