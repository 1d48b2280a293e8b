package svr

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/internal/gauss"
)

// chooser picks the rows of each block.
type chooser struct {
	members, open []int
	taken         []bool
}

// unsettled lists the rows that form a violating pair with some other, or are free.
func (c *chooser) unsettled(p *problem, rise, fall float64) []int {
	c.open = c.open[:0]
	for i := range p.beta {
		if p.residual[i]+p.up[i] >= fall || p.residual[i]+p.down[i] <= rise {
			c.open = append(c.open, i)
		}
	}
	return c.open
}

// next keeps the newest free rows of the last block, without which the blocks would undo
// each other's work. It fills up with the worst pair from each stretch of rows: the worst
// of all would be much alike, and moving one would satisfy the rest.
func (c *chooser) next(p *problem) []int {
	kept := c.members[:0]
	for _, i := range c.members {
		c.taken[i] = false
		if p.up[i] == p.down[i] {
			kept = append(kept, i)
		}
	}
	c.members = c.members[:0]
	for _, i := range kept[max(0, len(kept)-blockSize/2):] {
		c.take(i)
	}
	n := len(p.beta)
	stretches := min(n, (blockSize-len(c.members))/2)
	for s := range stretches {
		_, _, riser, faller := p.extremes(s*n/stretches, (s+1)*n/stretches)
		c.take(riser)
		c.take(faller)
	}
	return c.members
}

func (c *chooser) take(i int) {
	if !c.taken[i] {
		c.members, c.taken[i] = append(c.members, i), true
	}
}

// block is the dual over a few rows, with their kernel matrix.
type block struct {
	problem
	points gauss.Points
	centre gauss.Centres
	matrix [blockSize][blockSize]float64
}

func (b *block) load(d *dual, members []int) {
	b.copyRows(&d.problem, members)
	d.kernel.SetPoints(&b.points, len(members), func(k int) []float64 { return d.rows[members[k]] })
	for k, i := range members {
		b.centre.Reset()
		d.kernel.AddCentre(&b.centre, d.rows[i], 1)
		clear(b.matrix[k][:])
		b.centre.AddTo(b.matrix[k][:gauss.Padded(len(members))], &b.points, 0)
	}
}

// solve is sequential minimal optimisation, with the second-order choice of pairs
// of Fan, Chen and Lin.
func (b *block) solve(goal float64) {
	n := len(b.beta)
	residuals := b.residual[:n]
	for range 20 * blockSize {
		rise, fall, i, _ := b.extremes(0, n)
		if rise-fall <= goal {
			return
		}
		// The best partner has the largest gap²/curvature; cross-multiplying saves a division.
		j, bestGap, bestCurvature := -1, 0.0, 1.0
		for k, down := range b.down {
			gap, curvature := rise-(residuals[k]+down), 2+1e-6-2*b.matrix[i][k]
			if gap*math.Abs(gap)*bestCurvature > bestGap*bestGap*curvature {
				j, bestGap, bestCurvature = k, gap, curvature
			}
		}
		step := b.move(i, j, bestGap/bestCurvature)
		floats.AddScaled(residuals, step, b.matrix[j][:n])
		floats.AddScaled(residuals, -step, b.matrix[i][:n])
	}
}

// move raises βᵢ and lowers βⱼ by step, or until either reaches 0 or a bound, and returns how far.
func (b *block) move(i, j int, step float64) float64 {
	ceiling, floor := b.c, -b.c
	if b.beta[i] < 0 {
		ceiling = 0
	}
	if b.beta[j] > 0 {
		floor = 0
	}
	above, below := ceiling-b.beta[i], b.beta[j]-floor
	step = min(step, above, below)
	if step < above {
		ceiling = b.beta[i] + step
	}
	if step < below {
		floor = b.beta[j] - step
	}
	b.set(i, ceiling)
	b.set(j, floor)
	return step
}
