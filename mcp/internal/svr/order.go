package svr

// bestBias returns the b that minimises Σ countᵢ·max(0, |rᵢ − b| − ε): the median of
// the edges rᵢ ± ε. Where a whole interval does, it is the middle, as in LIBSVM.
// Nil counts are ones.
func bestBias(residuals, counts []float64, epsilon float64) float64 {
	edges := make([]float64, 0, 2*len(residuals))
	for i, r := range residuals {
		edges = append(edges, r-epsilon, r+epsilon)
		for k := 1; counts != nil && k < int(counts[i]); k++ {
			edges = append(edges, r-epsilon, r+epsilon)
		}
	}
	half := len(edges) / 2
	upper := smallest(edges, half)
	return (smallest(edges[:half], half-1) + upper) / 2
}

// smallest returns what sorting would put at index k, and moves the smaller values before it.
func smallest(values []float64, k int) float64 {
	for low, high := 0, len(values)-1; low < high; {
		pivot, i, j := values[k], low, high
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for pivot < values[j] {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return values[k]
}
