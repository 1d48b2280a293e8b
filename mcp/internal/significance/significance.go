// Package significance tests whether paired scores differ.
package significance

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// PairedPermutation returns the exact two-sided p-value for the mean of a − b: the share of
// the 2ⁿ ways to swap pairs that give a mean at least as far from 0. It suits a few pairs,
// such as the folds of a cross-validation, and is NaN if any score is.
func PairedPermutation(a, b []float64) float64 {
	differences := floats.SubTo(make([]float64, len(a)), a, b)
	if floats.HasNaN(differences) {
		return math.NaN()
	}
	// Sums that differ only by rounding count as ties.
	observed := math.Abs(floats.Sum(differences)) - 1e-13*floats.Norm(differences, 1)
	extreme, swaps := 0, 1<<len(a)
	for swapped := range swaps {
		sum := 0.0
		for i, difference := range differences {
			sum += difference * float64(1-2*(swapped>>i&1))
		}
		if math.Abs(sum) >= observed {
			extreme++
		}
	}
	return float64(extreme) / float64(swaps)
}

// BenjaminiHochberg returns p-values adjusted so that rejecting those up to q holds the
// false discovery rate to q. NaN stays NaN, and is not counted as a test.
func BenjaminiHochberg(p []float64) []float64 {
	adjusted := make([]float64, len(p))
	var tested []float64
	var places []int
	for i, value := range p {
		if adjusted[i] = value; !math.IsNaN(value) {
			tested, places = append(tested, value), append(places, i)
		}
	}
	order := make([]int, len(tested))
	floats.Argsort(tested, order)
	lowest := 1.0
	for rank := len(tested); rank > 0; rank-- {
		lowest = min(lowest, tested[rank-1]*float64(len(tested))/float64(rank))
		adjusted[places[order[rank-1]]] = lowest
	}
	return adjusted
}
