package network

import "math"

// With one input, the squared error of a smooth curve depends on the rows only through
// a few moments of each narrow cell of x. Two weighted points per cell keep those: the
// cell's two-point Gauss rule, with y on its least-squares line. That is exact where a
// cell holds one or two distinct x, and otherwise wherever the curve is straight across
// a cell. An epoch then costs the same whatever the number of rows.
const cells = 64

type summary struct {
	low, width float64
	cells      [cells]moments
	squares    float64 // Σy²
}

// moments are sums over a cell, with x measured from its lower edge.
type moments struct{ n, x, xx, xxx, y, xy float64 }

type point struct{ x, y, weight float64 }

// condensed stands for the rows: their squared error is scatter + Σ weight·(y − f(x))².
type condensed struct {
	points        []point
	rows, scatter float64
}

func newSummary(low, high float64) *summary {
	return &summary{low: low, width: (high - low) / cells}
}

func (s *summary) add(x, y float64) {
	k := min(int((x-s.low)/s.width), cells-1)
	x -= s.low + float64(k)*s.width
	c := &s.cells[k]
	*c = moments{c.n + 1, c.x + x, c.xx + x*x, c.xxx + x*x*x, c.y + y, c.xy + x*y}
	s.squares += y * y
}

func (s *summary) condense() condensed {
	var result condensed
	for k, c := range s.cells {
		if c.n == 0 {
			continue
		}
		result.rows += c.n
		mean, level := c.x/c.n, c.y/c.n
		centre, variance := s.low+float64(k)*s.width+mean, c.xx/c.n-mean*mean
		if variance < 1e-9*s.width*s.width {
			result.points = append(result.points, point{centre, level, c.n})
			continue
		}
		slope := (c.xy/c.n - mean*level) / variance
		shift := (c.xxx/c.n - 3*mean*variance - mean*mean*mean) / (2 * variance)
		radius := math.Sqrt(shift*shift + variance)
		left, right := shift-radius, shift+radius
		result.points = append(result.points,
			point{centre + left, level + slope*left, c.n * right / (2 * radius)},
			point{centre + right, level + slope*right, c.n * -left / (2 * radius)})
	}
	result.scatter = s.squares
	for _, p := range result.points {
		result.scatter -= p.weight * p.y * p.y
	}
	result.scatter = max(result.scatter, 0)
	return result
}
