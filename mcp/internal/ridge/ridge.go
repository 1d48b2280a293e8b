// Package ridge is least squares with one penalty per group of terms, chosen by
// cross-validation over contiguous blocks of rows.
package ridge

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Free is the group of the terms that are not shrunk, such as the intercept.
const Free = 0

// Blocks is the number of blocks that are held out in turn.
const Blocks = 6

// Problem is a regression whose rows are in order of time. Its terms should be of order 1.
type Problem struct {
	Rows    int
	Groups  []int // of each term, from Free upwards
	Targets int   // they share the penalties
	// Row fills values with row k's terms, followed by its targets.
	Row func(k int, values []float64)
}

// Solution is the fit to all rows, at the penalties with the least held-out error.
type Solution struct {
	Weights   [][]float64 // by target, then by term
	Penalties []float64   // by group
	Error     float64     // held-out root mean square, summed in squares over the targets
}

// Solve fits the problem, which needs two rows or more.
func Solve(ctx context.Context, p Problem) (Solution, error) {
	e, err := newEquations(ctx, p)
	if err != nil {
		return Solution{}, err
	}
	best := e.search(ctx)
	if err := ctx.Err(); err != nil {
		return Solution{}, err
	}
	weights := e.solve(best.penalties, make([]float64, len(e.total)))
	if weights == nil || math.IsInf(best.squares, 0) {
		return Solution{}, errors.New("the regression has no solution: its inputs are too large to be wind speeds")
	}
	return Solution{weights, best.penalties, math.Sqrt(max(best.squares, 0) / float64(p.Rows))}, nil
}

// equations hold the upper triangle of [X Y]ᵀ[X Y] for each block, so that a
// trial of penalties never touches the rows again.
type equations struct {
	Problem
	size    int // terms and targets
	blocks  [][]float64
	total   []float64
	scratch []float64
}

func newEquations(ctx context.Context, p Problem) (*equations, error) {
	const chunk = 192 // rows at a time, to stay in the cache
	size := len(p.Groups) + p.Targets
	e := &equations{Problem: p, size: size, total: make([]float64, size*size), scratch: make([]float64, size*size)}
	values, columns := make([]float64, size), make([]float64, size*chunk)
	count := min(Blocks, p.Rows)
	for b := range count {
		products := make([]float64, size*size)
		end := (b + 1) * p.Rows / count
		for first := b * p.Rows / count; first < end; first += chunk {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			rows := min(chunk, end-first)
			for k := range rows {
				p.Row(first+k, values)
				for j, value := range values {
					columns[j*chunk+k] = value
				}
			}
			blas64.Syrk(blas.NoTrans, 1, blas64.General{Rows: size, Cols: rows, Stride: chunk, Data: columns}, 1, e.symmetric(products, size))
		}
		e.blocks = append(e.blocks, products)
		floats.Add(e.total, products)
	}
	return e, nil
}

func (e *equations) symmetric(data []float64, n int) blas64.Symmetric {
	return blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: e.size, Data: data}
}

// solve returns the weights fitted without the given block, or nil if there are none.
func (e *equations) solve(penalties, without []float64) [][]float64 {
	terms := len(e.Groups)
	floats.SubTo(e.scratch, e.total, without)
	for j, group := range e.Groups {
		e.scratch[j*e.size+j] += penalties[group]
	}
	factor, ok := lapack64.Potrf(e.symmetric(e.scratch, terms))
	if !ok {
		return nil
	}
	weights := make([][]float64, e.Targets)
	for t := range weights {
		w := blas64.Vector{N: terms, Inc: 1, Data: make([]float64, terms)}
		for j := range w.Data {
			w.Data[j] = e.scratch[j*e.size+terms+t]
		}
		blas64.Trsv(blas.Trans, factor, w)
		blas64.Trsv(blas.NoTrans, factor, w)
		weights[t] = w.Data
	}
	return weights
}

// trial is a choice of penalties and its sum of squared held-out errors.
type trial struct {
	penalties []float64
	squares   float64
}

func (e *equations) try(penalties []float64) trial {
	squares := 0.0
	product := blas64.Vector{N: e.size, Inc: 1, Data: make([]float64, e.size)}
	for _, block := range e.blocks {
		weights := e.solve(penalties, block)
		if weights == nil {
			return trial{penalties, math.Inf(1)}
		}
		for t, w := range weights {
			// With v = (w, −1), the block's errors are [X y]·v.
			v := append(w, make([]float64, e.Targets)...)
			v[len(w)+t] = -1
			blas64.Symv(1, e.symmetric(block, e.size), blas64.Vector{N: e.size, Inc: 1, Data: v}, 0, product)
			squares += floats.Dot(v, product.Data)
		}
	}
	return trial{penalties, squares}
}

// search moves all penalties together, and then each group's alone.
func (e *equations) search(ctx context.Context) trial {
	start := slices.Repeat([]float64{16}, slices.Max(e.Groups)+1)
	start[Free] = 1e-9 * float64(e.Rows) // enough to solve with collinear terms
	best := e.descend(ctx, e.try(start), Free+1, len(start), 4, 6)
	for group := Free + 1; group < len(start); group++ {
		if slices.Contains(e.Groups, group) {
			best = e.descend(ctx, best, group, group+1, 8, 3)
		}
	}
	return best
}

// descend multiplies, or else divides, the penalties of the groups first to end−1
// by factor, for as long as that lowers the held-out error and at most steps times.
func (e *equations) descend(ctx context.Context, best trial, first, end int, factor float64, steps int) trial {
	const worthwhile = 1 - 1e-4
	for _, scale := range []float64{factor, 1 / factor} {
		taken := 0
		for ; taken < steps && ctx.Err() == nil; taken++ {
			penalties := slices.Clone(best.penalties)
			floats.Scale(scale, penalties[first:end])
			next := e.try(penalties)
			if !(next.squares < worthwhile*best.squares) {
				break
			}
			best = next
		}
		if taken > 0 {
			break
		}
	}
	return best
}
