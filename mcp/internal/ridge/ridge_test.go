package ridge

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// noisyProblem has an intercept, three terms that matter and thirty that do not.
func noisyProblem(rows int) (Problem, *mat.Dense) {
	const terms = 34
	random := rand.New(rand.NewPCG(3, 4))
	data := mat.NewDense(rows, terms+2, nil)
	groups := make([]int, terms)
	for k := range rows {
		row := data.RawRowView(k)
		row[0] = 1
		for j := 1; j < terms; j++ {
			row[j], groups[j] = random.NormFloat64(), 1+min(j/4, 1)
		}
		row[terms] = 5 + 2*row[1] - row[2] + random.NormFloat64()
		row[terms+1] = 3*row[3] + random.NormFloat64()
	}
	return Problem{Rows: rows, Groups: groups, Targets: 2, Row: func(k int, values []float64) { copy(values, data.RawRowView(k)) }}, data
}

// byQR solves the same regression as ordinary least squares, with a row for each penalty.
func byQR(t *testing.T, p Problem, data *mat.Dense, penalties []float64, keep func(row int) bool) *mat.Dense {
	terms := len(p.Groups)
	stacked := mat.NewDense(p.Rows+terms, terms+p.Targets, nil)
	for k := range p.Rows {
		if keep(k) {
			stacked.SetRow(k, data.RawRowView(k))
		}
	}
	for j, group := range p.Groups {
		stacked.Set(p.Rows+j, j, math.Sqrt(penalties[group]))
	}
	var weights mat.Dense
	if err := weights.Solve(stacked.Slice(0, p.Rows+terms, 0, terms), stacked.Slice(0, p.Rows+terms, terms, terms+p.Targets)); err != nil {
		t.Fatal(err)
	}
	return &weights
}

func TestWeightsAndHeldOutErrorMatchQR(t *testing.T) {
	p, data := noisyProblem(1500)
	solution, err := Solve(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	terms := len(p.Groups)
	want := byQR(t, p, data, solution.Penalties, func(int) bool { return true })
	for target, weights := range solution.Weights {
		if !mat.EqualApprox(mat.NewVecDense(terms, weights), want.ColView(target), 1e-10) {
			t.Errorf("weights of target %d are %v", target, weights)
		}
	}
	squares, size := 0.0, p.Rows/Blocks
	for block := range Blocks {
		var misses mat.Dense
		misses.Mul(data.Slice(block*size, (block+1)*size, 0, terms), byQR(t, p, data, solution.Penalties, func(row int) bool { return row/size != block }))
		misses.Sub(&misses, data.Slice(block*size, (block+1)*size, terms, terms+p.Targets))
		squares += math.Pow(misses.Norm(2), 2)
	}
	if want := math.Sqrt(squares / float64(p.Rows)); math.Abs(solution.Error-want) > 1e-9 {
		t.Errorf("held-out error is %v, want %v", solution.Error, want)
	}
}

func TestUselessGroupIsShrunkMore(t *testing.T) {
	p, _ := noisyProblem(120)
	solution, err := Solve(t.Context(), p)
	if err != nil || solution.Penalties[2] < 50*solution.Penalties[1] {
		t.Errorf("penalties are %v, error %v", solution.Penalties, err)
	}
}

func TestSolveStopsWhenCancelled(t *testing.T) {
	p, _ := noisyProblem(120)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, p); !errors.Is(err, context.Canceled) {
		t.Errorf("error is %v", err)
	}
}
