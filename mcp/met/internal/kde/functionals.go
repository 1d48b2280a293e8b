package kde

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// maxExactPoints is the number of points up to which every pair is visited.
const maxExactPoints = 1000

// order says how often a density is differentiated along each axis.
type order [3]int

// functionals holds ψ_r = ∫ f·f⁽ʳ⁾, estimated as the mean of the kernel's derivative over all pairs of points.
type functionals map[order]float64

func fourthOrders(d int) []order {
	var orders []order
	for a := range 5 {
		for b := range 5 - a {
			if r := (order{a, b, 4 - a - b}); (d > 1 || r[1] == 0) && (d > 2 || r[2] == 0) {
				orders = append(orders, r)
			}
		}
	}
	return orders
}

// gaussianDerivative returns the r-th derivative at x of the normal density with mean 0.
func gaussianDerivative(r int, x, deviation float64) float64 {
	var derivatives [7]float64
	gaussianDerivatives(derivatives[:r+1], x, deviation)
	return derivatives[r]
}

// gaussianDerivatives fills in the derivatives from order 0 up, by the recurrence of the Hermite polynomials.
func gaussianDerivatives(derivatives []float64, x, deviation float64) {
	precision := 1 / (deviation * deviation)
	previous, current := 0.0, math.Exp(-x*x*precision/2)/(deviation*math.Sqrt(2*math.Pi))
	for r := range derivatives {
		derivatives[r] = current
		previous, current = current, -(x*current+float64(r)*previous)*precision
	}
}

func exactFunctionals(ctx context.Context, points []Point, d int, pilot float64) (functionals, error) {
	orders := fourthOrders(d)
	sums := make([]float64, len(orders))
	derivatives := [3][5]float64{{1}, {1}, {1}}
	for i, p := range points {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for j, q := range points[:i+1] {
			for k := range d {
				gaussianDerivatives(derivatives[k][:], p[k]-q[k], pilot)
			}
			pairs := float64(1 + min(i-j, 1))
			for o, r := range orders {
				sums[o] += pairs * derivatives[0][r[0]] * derivatives[1][r[1]] * derivatives[2][r[2]]
			}
		}
	}
	psi := make(functionals)
	for o, r := range orders {
		psi[r] = sums[o] / float64(len(points)) / float64(len(points))
	}
	return psi, nil
}

// binnedFunctionals takes sphered points. The kernel is a product over the axes, so each is convolved in turn.
func binnedFunctionals(ctx context.Context, points []Point, d int, pilot float64) (functionals, error) {
	// Points further out than this many deviations are too few to matter, and would swell the lattice.
	const farthest = 8
	step := pilot / [...]float64{8, 4, 2}[d-1]
	low, high := bounds(points)
	var axes []Axis
	for k := range d {
		first := max(low[k], -farthest)
		axes = append(axes, Axis{First: first, Step: step, Len: int((min(high[k], farthest)-first)/step) + 2})
	}
	counts := bin(points, axes)

	// Binning blurs each point of a pair by the variance step²/6, so the kernel gives that much up.
	deviation := math.Sqrt(pilot*pilot - step*step/3)
	reach := int(6 * deviation / step)
	psi := make(functionals)
	var descend func(values []float64, axis int, r order) error
	descend = func(values []float64, axis int, r order) error {
		left := 4 - r[0] - r[1] - r[2]
		convolved, taps := make([]float64, len(values)), make([]float64, 2*reach+1)
		for r[axis] = left; r[axis] >= 0; r[axis]-- {
			if err := ctx.Err(); err != nil {
				return err
			}
			for i := range taps {
				taps[i] = gaussianDerivative(r[axis], float64(i-reach)*step, deviation)
			}
			convolve(convolved, values, taps, axes[axis].Len, size(axes[axis+1:]))
			if axis == d-1 {
				psi[r] = floats.Dot(counts, convolved)
				return nil
			}
			if err := descend(convolved, axis+1, r); err != nil {
				return err
			}
		}
		return nil
	}
	return psi, descend(counts, 0, order{})
}

// convolve filters values along the axis that has the given length and stride.
func convolve(result, values, taps []float64, length, stride int) {
	clear(result)
	reach := len(taps) / 2
	for block := 0; block < len(values); block += length * stride {
		for shift := max(-reach, 1-length); shift <= min(reach, length-1); shift++ {
			from, to, count := block+max(-shift, 0)*stride, block+max(shift, 0)*stride, (length-max(shift, -shift))*stride
			floats.AddScaled(result[to:to+count], taps[shift+reach], values[from:from+count])
		}
	}
}
