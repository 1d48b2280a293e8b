package mcp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"hindcast/mcp/met"
)

// WeibullKernel fits a bivariate Weibull distribution to the concurrent speeds,
// and draws each prediction from the target's distribution given the reference's
// speed. The margins are maximum-likelihood fits, and their association is
// d = 1 − Kendall's τ. Records with a zero are left out, and a calm predicts a calm.
type WeibullKernel struct {
	// Seed picks the draws. The same seed gives the same series.
	Seed uint64
}

// String names the method and its settings.
func (m WeibullKernel) String() string { return seededName("Weibull kernel", m.Seed) }

func (WeibullKernel) traits() traits { return traits{} }

func (m WeibullKernel) train(_ context.Context, s *sample) (predictor, error) {
	fit, err := fitBivariateWeibull(s)
	if err != nil {
		return nil, err
	}
	fit.Seed = m.Seed
	return fit, nil
}

// WeibullRegression predicts the mean of the distribution that WeibullKernel draws from.
type WeibullRegression struct{}

// String names the method.
func (WeibullRegression) String() string { return "Weibull regression" }

func (WeibullRegression) traits() traits { return traits{} }

func (WeibullRegression) train(_ context.Context, s *sample) (predictor, error) {
	joint, err := fitBivariateWeibull(s)
	if err != nil {
		return nil, err
	}
	// The mean is tabulated up to 8 scales, most closely near 0, where it bends most.
	const knots = 200
	fit := &piecewise{Records: joint.Records, Parameters: joint.parameters()}
	for i := range knots + 1 {
		x := 8 * joint.ReferenceC * float64(i*i) / (knots * knots)
		fit.add(x, joint.mean(x))
	}
	fit.SlopeAbove = (fit.Y[knots] - fit.Y[knots-1]) / (fit.X[knots] - fit.X[knots-1])
	return fit, nil
}

// bivariateWeibull has P(X > x, Y > y) = exp(−(u + v)^d), with u = (x/cx)^(kx/d) and v = (y/cy)^(ky/d).
type bivariateWeibull struct {
	ReferenceK float64 `json:"reference_k"`
	ReferenceC float64 `json:"reference_c"`
	TargetK    float64 `json:"target_k"`
	TargetC    float64 `json:"target_c"`
	D          float64 `json:"d"`
	Records    int     `json:"records"`
	Zeros      int     `json:"zeros"`
	Seed       uint64  `json:"seed,string"`
}

func fitBivariateWeibull(s *sample) (*bivariateWeibull, error) {
	var positive []int
	for k, row := range s.rows {
		if s.speed[k] > 0 && s.references[0].Speed[row] > 0 {
			positive = append(positive, k)
		}
	}
	x, y, err := s.pick(positive).pairsAbove(0)
	if err != nil {
		return nil, unfit("with zeros left out, %v", err)
	}
	var margins [2]met.Weibull
	for i, speeds := range [][]float64{x, y} {
		if margins[i], err = met.FitWeibull(speeds); err != nil {
			return nil, unfit("%v", err)
		}
	}
	return &bivariateWeibull{
		ReferenceK: margins[0].K, ReferenceC: margins[0].C, TargetK: margins[1].K, TargetC: margins[1].C,
		// The family runs from identical ranks (0) to independence (1).
		D:       min(max(1-kendallTau(x, y), 1e-6), 1),
		Records: len(s.rows), Zeros: len(s.rows) - len(x),
	}, nil
}

// exceeded returns the target speed that is exceeded with probability exp(−e), given x.
//
// With a = u^d and w = d·ln(1 + v/u), the conditional survival function gives
// e = w·(1 − d)/d + a·(exp(w) − 1). That is convex in w, so Newton's method
// descends to its root from either term's own.
func (b *bivariateWeibull) exceeded(x, e float64) float64 {
	a, rate := math.Pow(x/b.ReferenceC, b.ReferenceK), (1-b.D)/b.D
	if a < 1e-290 {
		return 0
	}
	w := min(e/rate, math.Log1p(e/a))
	for range 100 {
		grown := a * math.Expm1(w)
		step := (rate*w + grown - e) / (rate + grown + a)
		if w -= step; !(step > 1e-12*w) {
			break
		}
	}
	// ln(v/u) = ln(exp(w/d) − 1), in a form that cannot overflow.
	logRatio := w/b.D + math.Log(-math.Expm1(-w/b.D))
	return b.TargetC * math.Exp((math.Log(a)+b.D*logRatio)/b.TargetK)
}

// mean integrates exceeded over an exponential e, by the trapezoid rule in ln e.
func (b *bivariateWeibull) mean(x float64) float64 {
	const step = 0.5
	sum := 0.0
	for t := -16.0; t <= 3.5; t += step {
		e := math.Exp(t)
		sum += b.exceeded(x, e) * math.Exp(t-e)
	}
	return sum * step
}

func (b *bivariateWeibull) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	speed := gather(f.references[0].Speed, rows)
	for k, x := range speed {
		if k%16384 == 0 && ctx.Err() != nil {
			return prediction{}, ctx.Err()
		}
		if !math.IsNaN(x) {
			speed[k] = b.exceeded(x, -math.Log1p(-f.draw(b.Seed, rows[k])))
		}
	}
	return prediction{speed: speed}, nil
}

func (b *bivariateWeibull) parameters() []Parameter {
	return []Parameter{
		{Name: "reference k", Value: b.ReferenceK}, {Name: "reference c", Unit: "m/s", Value: b.ReferenceC},
		{Name: "target k", Value: b.TargetK}, {Name: "target c", Unit: "m/s", Value: b.TargetC},
		{Name: "d", Value: b.D}, {Name: "zeros left out", Unit: "%", Value: 100 * float64(b.Zeros) / float64(b.Records)},
	}
}

func (b *bivariateWeibull) describe() report {
	r := onePart(b.Records, b.parameters()...)
	r.notes = []string{drawNote}
	return r
}

func (*bivariateWeibull) kind() string { return "weibull kernel" }

// kendallTau returns τ-b, which allows for ties, in O(n log n). gonum's takes O(n²) and does not.
func kendallTau(x, y []float64) float64 {
	order := make([]int, len(x))
	for k := range order {
		order[k] = k
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(x[i], x[j]), cmp.Compare(y[i], y[j])) })
	x, y = gather(x, order), gather(y, order)
	tiedPairs := func(sameAsLast func(k int) bool) (pairs float64) {
		run := 0.0
		for k := 1; k < len(x); k++ {
			if run++; !sameAsLast(k) {
				run = 0
			}
			pairs += run
		}
		return pairs
	}
	tiedX := tiedPairs(func(k int) bool { return x[k] == x[k-1] })
	tiedBoth := tiedPairs(func(k int) bool { return x[k] == x[k-1] && y[k] == y[k-1] })
	discordant := sortCountingInversions(y, make([]float64, len(y)))
	tiedY := tiedPairs(func(k int) bool { return y[k] == y[k-1] })
	all := float64(len(x)) * float64(len(x)-1) / 2
	return (all - tiedX - tiedY + tiedBoth - 2*discordant) / math.Sqrt((all-tiedX)*(all-tiedY))
}

// sortCountingInversions is a merge sort that returns how many pairs were out of order.
func sortCountingInversions(values, scratch []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	left, right := values[:len(values)/2], values[len(values)/2:]
	inversions := sortCountingInversions(left, scratch) + sortCountingInversions(right, scratch)
	left = scratch[:copy(scratch, left)]
	for k := 0; len(left) > 0; k++ {
		if len(right) > 0 && right[0] < left[0] {
			values[k], right = right[0], right[1:]
			inversions += float64(len(left))
		} else {
			values[k], left = left[0], left[1:]
		}
	}
	return inversions
}
