package mcp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/met"
)

// Weighting is a rule for the weights of a Hybrid's references.
type Weighting int

const (
	// ZhangWeights favours references that are near and at a like elevation:
	// wᵢ = (2 − dᵢ/Σd − hᵢ/Σh) / (2(n − 1)), for distances d and differences of elevation h.
	ZhangWeights Weighting = iota
	// EqualWeights gives each reference 1/n. It needs no coordinates.
	EqualWeights
	// InverseDistanceWeights are in proportion to 1/d. References at the target's
	// own position share all the weight.
	InverseDistanceWeights
	// CorrelationWeights are in proportion to each reference's correlation with the
	// target over the concurrent records, or 0 if that is negative.
	CorrelationWeights
)

// String names the rule.
func (w Weighting) String() string {
	names := []string{"distance and elevation weights", "equal weights", "inverse-distance weights", "correlation weights"}
	if w < 0 || int(w) >= len(names) {
		return fmt.Sprintf("Weighting(%d)", int(w))
	}
	return names[w]
}

// weights returns one weight per reference. They sum to 1.
func (m Hybrid) weights(s *sample) ([]float64, error) {
	weights, err := m.rawWeights(s)
	if err != nil {
		return nil, err
	}
	return shares(weights), nil
}

func (m Hybrid) rawWeights(s *sample) ([]float64, error) {
	n := len(s.references)
	weights := make([]float64, n)
	switch {
	case len(m.Weights) > 0:
		return m.Weights, checkWeights(m.Weights, n)
	case m.Weighting < ZhangWeights || m.Weighting > CorrelationWeights:
		return nil, fmt.Errorf("%v is no rule: use a constant such as mcp.EqualWeights", m.Weighting)
	case m.Weighting == EqualWeights || n == 1:
		return slices.Repeat([]float64{1}, n), nil
	case m.Weighting == CorrelationWeights:
		for i, reference := range s.references {
			if m := newMoments(validPairs(gather(reference.Speed, s.rows), s.speed)); m.n >= fewestConcurrent {
				weights[i] = max(m.correlation(), 0)
			}
		}
		if floats.Sum(weights) == 0 {
			return nil, unfit("no reference correlates positively with %s", s.site.Name)
		}
		return weights, nil
	}

	const advice = "Set it on the series, or use Weighting: mcp.EqualWeights"
	distances, climbs := make([]float64, n), make([]float64, n)
	for i, reference := range s.references {
		for _, site := range []met.Site{s.site, reference.Site} {
			if !site.HasCoordinates() {
				return nil, fmt.Errorf("the weights need coordinates, and the position (Lat, Lon) of %s is unknown. %s", site.Name, advice)
			}
			if m.Weighting == ZhangWeights && !site.HasElevation() {
				return nil, fmt.Errorf("the weights need elevations, and the Elevation of %s is unknown. %s", site.Name, advice)
			}
		}
		var err error
		if distances[i], err = met.Distance(s.site, reference.Site); err != nil {
			return nil, err
		}
		climbs[i] = math.Abs(reference.Elevation - s.site.Elevation)
	}
	if m.Weighting == InverseDistanceWeights {
		nearest := floats.Min(distances)
		for i, distance := range distances {
			if weights[i] = 1; distance > nearest {
				weights[i] = nearest / distance
			}
		}
		return weights, nil
	}
	distances, climbs = shares(distances), shares(climbs)
	for i := range weights {
		weights[i] = 2 - distances[i] - climbs[i]
	}
	return weights, nil
}

func checkWeights(weights []float64, references int) error {
	if len(weights) != references {
		return fmt.Errorf("it has %s for %s", counted(len(weights), "weight"), counted(references, "reference"))
	}
	for i, weight := range weights {
		if err := checkSetting(fmt.Sprintf("Weights[%d]", i), weight); err != nil {
			return err
		}
	}
	if sum := floats.Sum(weights); sum == 0 || math.IsInf(sum, 0) {
		return errors.New("its Weights must have a finite sum above 0")
	}
	return nil
}

// shares returns values scaled to sum to 1, or equal shares if their sum is 0.
func shares(values []float64) []float64 {
	scaled := slices.Repeat([]float64{1 / float64(len(values))}, len(values))
	if sum := floats.Sum(values); sum != 0 {
		for i, value := range values {
			scaled[i] = value / sum
		}
	}
	return scaled
}
