package svr

import (
	"context"
	"math"
	"slices"
)

// In one dimension the kernel is the overlap of two narrower Gaussians,
//
//	exp(−(u − v)²) = 2/√π · ∫ exp(−2(u − t)²)·exp(−2(v − t)²) dt,
//
// and the trapezoid rule on nodes ⅓ apart gives that integral to 5e-10. So the
// Gaussians at the nodes are a feature map, inside the training range and beyond
// it, and only the 20 nodes nearest to a point matter.
const (
	spacing = 1.0 / 3
	window  = 20
	decay   = 2 * spacing * spacing // a feature is exp(−decay·d²) at d nodes away
	// maxNodes is where the kernel is so narrow that the dual is the easier problem.
	maxNodes = 400
)

var (
	// amplitude is the height of a feature.
	amplitude = math.Sqrt(2 * spacing / math.SqrtPi)
	// taper holds amplitude·exp(−decay·j²).
	taper = func() (taper [window]float64) {
		for j := range taper {
			taper[j] = amplitude * math.Exp(-decay*float64(j*j))
		}
		return taper
	}()
)

// position returns x in units of nodes.
func (m *Model) position(x float64) float64 {
	return m.Inputs[0].apply(x) * math.Sqrt(m.Gamma) / spacing
}

// firstNode returns the start of the window around a position.
func firstNode(position float64) int { return int(math.Floor(position)) - window/2 + 1 }

// features fills in the window around a position, which costs two exponentials
// because exp(−a(t − j)²) = exp(−at²)·exp(2at)ʲ·exp(−aj²).
func features(phi *[window]float64, position float64) {
	t := position - float64(firstNode(position))
	ratio := math.Exp(2 * decay * t)
	even := math.Exp(-decay * t * t)
	odd, squared := even*ratio, ratio*ratio
	for j := 0; j < window; j += 2 {
		phi[j], phi[j+1] = even*taper[j], odd*taper[j+1]
		even, odd = even*squared, odd*squared
	}
}

func (m *Model) fitsGrid(x []float64) bool {
	return m.position(slices.Max(x))-m.position(slices.Min(x))+window <= maxNodes
}

func (m *Model) gridSum(x float64) float64 {
	position := m.position(x)
	if offset := position - float64(m.FirstNode); !(offset > -window && offset < float64(len(m.Weights)+window)) {
		return 0
	}
	var phi [window]float64
	features(&phi, position)
	first := firstNode(position) - m.FirstNode
	if first >= 0 && first+window <= len(m.Weights) {
		return dot(&phi, m.Weights[first:])
	}
	sum := 0.0
	for j := max(0, -first); j < window && first+j < len(m.Weights); j++ {
		sum += phi[j] * m.Weights[first+j]
	}
	return sum
}

func dot(phi *[window]float64, weights []float64) float64 {
	w := (*[window]float64)(weights)
	var a, b, c, d float64
	for j := 0; j < window; j += 4 {
		a, b, c, d = a+phi[j]*w[j], b+phi[j+1]*w[j+1], c+phi[j+2]*w[j+2], d+phi[j+3]*w[j+3]
	}
	return a + b + c + d
}

func (m *Model) fitGrid(ctx context.Context, settings Settings, columns [][]float64, y []float64) error {
	x := columns[0]
	m.FirstNode = firstNode(m.position(slices.Min(x)))
	nodes := firstNode(m.position(slices.Max(x))) - m.FirstNode + window

	rows, counts := distinctPairs(x, y)
	samples := make([]sample, len(rows))
	for k, i := range rows {
		s, position := &samples[k], m.position(x[i])
		features(&s.phi, position)
		s.first, s.y, s.cost = firstNode(position)-m.FirstNode, m.Target.apply(y[i]), settings.C*counts[k]
	}
	solution, err := newPrimal(samples, nodes, settings).solve(ctx)
	if err != nil {
		return err
	}
	m.Weights = solution[:nodes]

	residuals := make([]float64, len(samples))
	for k := range samples {
		residuals[k] = samples[k].y - dot(&samples[k].phi, m.Weights[samples[k].first:])
	}
	m.Bias = bestBias(residuals, counts, settings.Epsilon)
	return nil
}

// distinctPairs returns a row for each distinct pair and how often it occurs. Rounded
// speeds have few. Where the first rows show that pairs seldom recur, it stops looking.
func distinctPairs(x, y []float64) (rows []int, counts []float64) {
	const trial = 512
	rows, counts = make([]int, 0, len(x)), make([]float64, 0, len(x))
	seen := make(map[[2]uint64]int, trial)
	for i := range x {
		if i == trial && len(rows) > trial*9/10 {
			seen = nil
		}
		if seen != nil {
			pair := [2]uint64{math.Float64bits(x[i]), math.Float64bits(y[i])}
			if k, ok := seen[pair]; ok {
				counts[k]++
				continue
			}
			seen[pair] = len(rows)
		}
		rows, counts = append(rows, i), append(counts, 1)
	}
	return rows, counts
}
