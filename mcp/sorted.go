package mcp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// SpeedSort sorts the reference's and the target's speeds apart in each sector,
// drops the ranks below a cut-off, and joins the means of the two halves that
// remain. Below the cut-off the line runs to the origin.
type SpeedSort struct {
	// Sectors is the number of direction sectors. The default is 12, or 1 inside
	// mcp.Sectors or for a reference without directions.
	Sectors int
	// Cutoff is a reference speed in m/s. The default is half the reference's
	// long-term mean, and at most 4.
	Cutoff float64
}

// String names the method and its settings.
func (m SpeedSort) String() string {
	return ownSectorsName(lineName("SpeedSort", false, m.Cutoff), m.Sectors)
}

func (SpeedSort) traits() traits { return traits{} }

func (m SpeedSort) withSectors(n int) Method { m.Sectors = n; return m }

func (m SpeedSort) sectors() int { return m.Sectors }

func (m SpeedSort) train(ctx context.Context, s *sample) (predictor, error) {
	if err := checkSetting("Cutoff", m.Cutoff); err != nil {
		return nil, err
	}
	if m.Cutoff == 0 {
		m.Cutoff = min(4, s.references[0].Mean()/2)
	}
	if split, ok := inOwnSectors(m, s); ok {
		return split.train(ctx, s)
	}
	x, y, err := sortedPairs(s)
	if err != nil {
		return nil, err
	}
	below, _ := slices.BinarySearch(x, m.Cutoff)
	x, y = x[below:], y[below:]
	if len(x) < fewestPairs || isConstant(x) {
		return nil, unfit("too few different speeds of %s reach the cut-off of %.3g m/s", s.references[0].Name, m.Cutoff)
	}
	half := len(x) / 2
	lowX, lowY := stat.Mean(x[:half], nil), stat.Mean(y[:half], nil)
	slope := (stat.Mean(y[half:], nil) - lowY) / (stat.Mean(x[half:], nil) - lowX)
	offset := lowY - slope*lowX
	fit := &piecewise{SlopeAbove: slope, Records: len(x), Parameters: []Parameter{
		{Name: "slope", Value: slope}, {Name: "offset", Unit: "m/s", Value: offset}, {Name: "cut-off", Unit: "m/s", Value: m.Cutoff},
	}}
	fit.add(0, 0)
	fit.add(m.Cutoff, slope*m.Cutoff+offset)
	return fit, nil
}

// QuantileMap gives each reference speed the target speed of the same rank in
// the concurrent period, so it reproduces the target's whole distribution there.
// Tied reference speeds get the mean over their ranks. Beyond the concurrent
// speeds it runs straight, with slope σy/σx.
type QuantileMap struct{}

// String names the method.
func (QuantileMap) String() string { return "quantile map" }

func (QuantileMap) traits() traits { return traits{} }

func (QuantileMap) train(_ context.Context, s *sample) (predictor, error) {
	x, y, err := sortedPairs(s)
	if err != nil {
		return nil, err
	}
	m := newMoments(x, y)
	slope := math.Sqrt(m.varY / m.varX)
	fit := &piecewise{SlopeBelow: slope, SlopeAbove: slope, Records: len(x)}
	for first, end := 0, 0; first < len(x); first = end {
		for end < len(x) && x[end] == x[first] {
			end++
		}
		fit.add(x[first], stat.Mean(y[first:end], nil))
	}
	fit.Parameters = []Parameter{{Name: "knots", Value: float64(len(fit.X))}, {Name: "tail slope", Value: slope}}
	fit.Notes = []string{fmt.Sprintf("The straight tail begins at %.4g m/s.", x[len(x)-1])}
	return fit, nil
}

func sortedPairs(s *sample) (x, y []float64, err error) {
	x, y, err = s.pairsAbove(0)
	slices.Sort(x)
	slices.Sort(y)
	return x, y, err
}
