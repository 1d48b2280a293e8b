package met

import (
	"math"
	"time"
)

// pairSums gathers what a correlation needs, over the pairs in which both values are valid.
type pairSums struct{ n, x, y, xx, xy, yy float64 }

func sumPairs(xs, ys []float64) pairSums {
	var n, sx, sy, xx, xy, yy float64
	for i, x := range xs {
		if y := ys[i]; !math.IsNaN(x + y) {
			n++
			sx, sy = sx+x, sy+y
			xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
		}
	}
	return pairSums{n, sx, sy, xx, xy, yy}
}

func (p *pairSums) add(q pairSums) {
	*p = pairSums{p.n + q.n, p.x + q.x, p.y + q.y, p.xx + q.xx, p.xy + q.xy, p.yy + q.yy}
}

// correlation is NaN for fewer than three pairs, or where either side is constant.
func (p pairSums) correlation() float64 {
	spreadX, spreadY := p.xx-p.x*p.x/p.n, p.yy-p.y*p.y/p.n
	if !(p.n >= 3 && spreadX > 1e-10*p.xx && spreadY > 1e-10*p.yy) {
		return math.NaN()
	}
	return min(max((p.xy-p.x*p.y/p.n)/math.Sqrt(spreadX*spreadY), -1), 1)
}

// speedsTogether returns the speeds of two series on one grid, which spans the
// time that they share and a margin on either side. The grid is empty if they share none.
func speedsTogether(a, b *Series, margin time.Duration) (grid Grid, x, y []float64, err error) {
	for _, s := range []*Series{a, b} {
		if err := s.Validate(); err != nil {
			return Grid{}, nil, nil, err
		}
	}
	whole, err := CommonGrid(a, b)
	if err != nil {
		return Grid{}, nil, nil, err
	}
	first := max(whole.rowsBefore(a.Start.Add(-margin)), whole.rowsBefore(b.Start.Add(-margin)), 1) - 1
	end := min(whole.rowsBefore(a.End().Add(margin)), whole.rowsBefore(b.End().Add(margin)))
	if first >= end {
		return Grid{Step: whole.Step}, nil, nil, nil
	}
	grid = Grid{Start: whole.Time(first), Step: whole.Step, Len: end - first}
	if x, err = a.speedsOn(grid); err == nil {
		y, err = b.speedsOn(grid)
	}
	return grid, x, y, err
}

func (s *Series) speedsOn(grid Grid) ([]float64, error) {
	speeds, err := Averaging{}.OnGrid(&Series{Site: s.Site, Start: s.Start, Step: s.Step, Speed: s.Speed}, grid)
	if err != nil {
		return nil, err
	}
	return speeds.Speed, nil
}
