package svr

import (
	"context"
	"fmt"
	"math"

	"hindcast/mcp/internal/gauss"
	"hindcast/mcp/internal/parallel"
)

// The dual has one coefficient βᵢ in [−C, C] for each row, with Σβ = 0. Each round
// solves it for a block of the rows that break the optimality conditions most, and
// then corrects every residual. No kernel values are kept, so memory is linear in the rows.
const (
	blockSize = 256
	// tolerance is LIBSVM's stopping rule: the largest violation by any pair of rows.
	tolerance = 1e-3
	// maxRoundsPerRow ends a problem that is too ill-conditioned to finish.
	maxRoundsPerRow = 20
	// chunk is the number of kernel values in one parallel job: about a millisecond.
	chunk = 1 << 18
)

// problem is the dual over some rows. A row's rise, residual + up, is the gain per unit
// from raising its β; its fall, residual + down, is the loss per unit from lowering it.
// At the optimum no rise exceeds any fall, and the bias lies between them.
type problem struct {
	c, epsilon float64
	beta       []float64
	up, down   []float64 // ±ε, or infinite at a bound
	residual   []float64 // y − Σβⱼ·K(x, xⱼ), padded to whole tiles
}

// resize leaves the values undefined.
func (p *problem) resize(n int) {
	if n > cap(p.beta) {
		p.beta, p.up, p.down, p.residual = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, gauss.Padded(n))
	}
	p.beta, p.up, p.down, p.residual = p.beta[:n], p.up[:n], p.down[:n], p.residual[:gauss.Padded(n)]
}

func (p *problem) set(i int, beta float64) {
	p.beta[i], p.up[i], p.down[i] = beta, -p.epsilon, p.epsilon
	switch {
	case beta >= p.c:
		p.up[i], p.down[i] = math.Inf(-1), -p.epsilon
	case beta > 0:
		p.down[i] = -p.epsilon
	case beta <= -p.c:
		p.up[i], p.down[i] = p.epsilon, math.Inf(1)
	case beta < 0:
		p.up[i] = p.epsilon
	}
}

// copyRows makes p the part of whole that the members span.
func (p *problem) copyRows(whole *problem, members []int) {
	p.c, p.epsilon = whole.c, whole.epsilon
	p.resize(len(members))
	for k, i := range members {
		p.beta[k], p.up[k], p.down[k], p.residual[k] = whole.beta[i], whole.up[i], whole.down[i], whole.residual[i]
	}
}

// extremes returns the highest rise and the lowest fall among some rows, and where they are.
func (p *problem) extremes(from, to int) (rise, fall float64, riser, faller int) {
	rise, fall, riser, faller = math.Inf(-1), math.Inf(1), from, from
	up, down := p.up[from:to], p.down[from:to]
	for k, residual := range p.residual[from:to] {
		if residual+up[k] > rise {
			rise, riser = residual+up[k], from+k
		}
		if residual+down[k] < fall {
			fall, faller = residual+down[k], from+k
		}
	}
	return rise, fall, riser, faller
}

type dual struct {
	problem
	kernel gauss.Kernel
	rows   [][]float64
	block  *block
	rounds *int // left to spend
}

func (m *Model) fitDual(ctx context.Context, settings Settings, columns [][]float64, y []float64) error {
	n := len(y)
	if n > MaxRows {
		return fmt.Errorf("this SVR trains on at most %d records, not %d: average to hourly values or shorten the period", MaxRows, n)
	}
	rounds := 1000 + maxRoundsPerRow*n
	d := &dual{
		problem: problem{c: settings.C, epsilon: settings.Epsilon},
		kernel:  gauss.Kernel{Gamma: settings.Gamma, Inputs: len(columns)},
		rows:    make([][]float64, n), block: new(block), rounds: &rounds,
	}
	d.resize(n)
	values := make([]float64, n*len(columns))
	for i := range n {
		d.rows[i] = m.standardRow(values[i*len(columns):][:len(columns)], columns, i)
		d.residual[i] = m.Target.apply(y[i])
		d.set(i, 0)
	}
	if err := d.solve(ctx, tolerance); err != nil {
		return err
	}
	m.Bias = bestBias(d.residual[:n], nil, settings.Epsilon)
	for i, beta := range d.beta {
		if beta != 0 {
			m.Vectors, m.Weights = append(m.Vectors, d.rows[i]), append(m.Weights, beta)
		}
	}
	return nil
}

func (m *Model) standardRow(row []float64, columns [][]float64, i int) []float64 {
	for j, column := range columns {
		row[j] = m.Inputs[j].apply(column[i])
	}
	return row
}

// solve works until no pair of rows violates the conditions by more than goal.
func (d *dual) solve(ctx context.Context, goal float64) error {
	var points gauss.Points
	var changes gauss.Centres
	d.kernel.SetPoints(&points, len(d.rows), func(i int) []float64 { return d.rows[i] })
	chooser := chooser{taken: make([]bool, len(d.rows))}
	for {
		rise, fall, _, _ := d.extremes(0, len(d.rows))
		gap := rise - fall
		if gap <= goal {
			return nil
		}
		if *d.rounds--; *d.rounds < 0 {
			return errNoConvergence
		}
		changes.Reset()
		// Rows that sit at a bound with a wide margin are unlikely to move soon. Once
		// they are the most, the others are solved alone, which is far cheaper.
		if unsettled := chooser.unsettled(&d.problem, rise, fall); len(unsettled) <= len(d.rows)/2 && len(d.rows) > 2*blockSize {
			part := d.restrict(unsettled)
			if err := part.solve(ctx, max(goal, gap/30)); err != nil {
				return err
			}
			d.adopt(unsettled, part.beta, &changes)
		} else {
			members := chooser.next(&d.problem)
			d.block.load(d, members)
			d.block.solve(max(goal/2, gap/10))
			d.adopt(members, d.block.beta, &changes)
		}
		if err := addBumps(ctx, d.residual, &points, &changes); err != nil {
			return err
		}
	}
}

func (d *dual) restrict(members []int) *dual {
	part := &dual{kernel: d.kernel, rows: make([][]float64, len(members)), block: d.block, rounds: d.rounds}
	part.copyRows(&d.problem, members)
	for k, i := range members {
		part.rows[k] = d.rows[i]
	}
	return part
}

// adopt takes new coefficients for some rows, and notes what that does to the residuals.
func (d *dual) adopt(members []int, beta []float64, changes *gauss.Centres) {
	for k, i := range members {
		if beta[k] != d.beta[i] {
			d.kernel.AddCentre(changes, d.rows[i], d.beta[i]-beta[k])
			d.set(i, beta[k])
		}
	}
}

// chunkRows returns how many points make one job against so many centres.
func chunkRows(centres int) int { return gauss.Padded(1 + chunk/(1+centres)) }

func addBumps(ctx context.Context, sums []float64, points *gauss.Points, centres *gauss.Centres) error {
	size := chunkRows(4 * centres.Len())
	return parallel.For(ctx, (len(sums)+size-1)/size, false, func(job int) error {
		centres.AddTo(sums[job*size:min(len(sums), (job+1)*size)], points, job*size)
		return nil
	})
}

func (m *Model) predictDual(ctx context.Context, columns [][]float64) ([]float64, error) {
	kernel := gauss.Kernel{Gamma: m.Gamma, Inputs: len(columns)}
	var centres gauss.Centres
	for j, vector := range m.Vectors {
		kernel.AddCentre(&centres, vector, m.Weights[j])
	}
	n := len(columns[0])
	predicted := make([]float64, gauss.Padded(n))
	size := min(chunkRows(centres.Len()), 1024)
	err := parallel.For(ctx, (n+size-1)/size, false, func(job int) error {
		first, count := job*size, min(size, n-job*size)
		var points gauss.Points
		row := make([]float64, len(columns))
		kernel.SetPoints(&points, count, func(i int) []float64 { return m.standardRow(row, columns, first+i) })
		centres.AddTo(predicted[first:][:gauss.Padded(count)], &points, 0)
		for i := first; i < first+count; i++ {
			predicted[i] = m.Target.undo(m.Bias + predicted[i])
			for _, column := range columns {
				if math.IsNaN(column[i]) {
					predicted[i] = math.NaN()
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return predicted[:n:n], nil
}
