package mcp

import (
	"context"
	"fmt"
	"math"
)

// Linear is least squares: the line y = slope·x + offset with the least squared
// error in the target's speed. It gets the mean right, but shrinks the variance
// by the squared correlation.
type Linear struct {
	// ThroughOrigin holds the offset at 0.
	ThroughOrigin bool
	// Cutoff leaves records whose reference speed is below it, in m/s, out of the
	// fit. They are still predicted. 3 is usual; 0 keeps all.
	Cutoff float64
}

// String names the method and its settings.
func (m Linear) String() string { return lineName("least squares", m.ThroughOrigin, m.Cutoff) }

func (Linear) traits() traits { return traits{} }

func (m Linear) train(_ context.Context, s *sample) (predictor, error) {
	x, y, err := s.pairsAbove(m.Cutoff)
	if err != nil {
		return nil, err
	}
	return fitLine(newMoments(x, y), m.ThroughOrigin, leastSquaresSlope), nil
}

func leastSquaresSlope(m moments) float64 { return m.covariance / m.varX }

// Orthogonal is the line with the least squared perpendicular distance to the
// records, LeBlanc's method of moments. It suits two masts of equal accuracy.
type Orthogonal struct {
	// ThroughOrigin holds the offset at 0.
	ThroughOrigin bool
	// Cutoff leaves records whose reference speed is below it, in m/s, out of the
	// fit. They are still predicted. 3 is usual; 0 keeps all.
	Cutoff float64
}

// String names the method and its settings.
func (m Orthogonal) String() string { return lineName("orthogonal", m.ThroughOrigin, m.Cutoff) }

func (Orthogonal) traits() traits { return traits{} }

func (m Orthogonal) train(_ context.Context, s *sample) (predictor, error) {
	x, y, err := s.pairsAbove(m.Cutoff)
	if err != nil {
		return nil, err
	}
	return fitOrthogonal(newMoments(x, y), m.ThroughOrigin)
}

func fitOrthogonal(m moments, throughOrigin bool) (*line, error) {
	fit := fitLine(m, throughOrigin, principalSlope)
	if math.Abs(fit.Slope) > 1e6 {
		return nil, unfit("the speeds are uncorrelated, so the orthogonal line is vertical")
	}
	return fit, nil
}

// principalSlope is that of the covariance matrix's major axis.
func principalSlope(m moments) float64 {
	return math.Tan(math.Atan2(2*m.covariance, m.varX-m.varY) / 2)
}

// VarianceRatio is the line through the means with slope σy/σx. Over the records
// that it was fitted on, its predictions have the target's mean and variance.
type VarianceRatio struct {
	// Cutoff leaves records whose reference speed is below it, in m/s, out of the
	// fit. They are still predicted. 3 is usual; 0 keeps all.
	Cutoff float64
}

// String names the method and its settings.
func (m VarianceRatio) String() string { return lineName("variance ratio", false, m.Cutoff) }

func (VarianceRatio) traits() traits { return traits{} }

func (m VarianceRatio) train(_ context.Context, s *sample) (predictor, error) {
	x, y, err := s.pairsAbove(m.Cutoff)
	if err != nil {
		return nil, err
	}
	return fitLine(newMoments(x, y), false, func(m moments) float64 { return math.Sqrt(m.varY / m.varX) }), nil
}

// Ratio is Putnam's method of ratios as a series: y = x·ȳ/x̄, with the means of
// the concurrent period.
type Ratio struct{}

// String names the method.
func (Ratio) String() string { return "ratio of means" }

func (Ratio) traits() traits { return traits{} }

func (Ratio) train(_ context.Context, s *sample) (predictor, error) {
	x, y, err := s.pairsAbove(0)
	if err != nil {
		return nil, err
	}
	m := newMoments(x, y)
	return &line{Slope: m.meanY / m.meanX, Correlation: m.correlation(), Records: m.n}, nil
}

func lineName(name string, throughOrigin bool, cutoff float64) string {
	if throughOrigin {
		name += " through the origin"
	}
	if cutoff != 0 {
		name += fmt.Sprintf(" from %g m/s", cutoff)
	}
	return name
}

// line predicts Slope·x + Offset.
type line struct {
	Slope       float64 `json:"slope"`
	Offset      float64 `json:"offset"`
	Correlation float64 `json:"correlation"`
	Records     int     `json:"records"`
}

// fitLine returns the line through the means, or else the origin, with the slope
// that the moments about that point give.
func fitLine(m moments, throughOrigin bool, slope func(moments) float64) *line {
	fit := &line{Correlation: m.correlation(), Records: m.n}
	if throughOrigin {
		m = m.aboutOrigin()
	}
	fit.Slope = slope(m)
	fit.Offset = m.meanY - fit.Slope*m.meanX
	return fit
}

func (l *line) at(x float64) float64 { return l.Slope*x + l.Offset }

func (l *line) predict(_ context.Context, f *frame, rows []int) (prediction, error) {
	return mapSpeeds(f, rows, l.at), nil
}

func (l *line) parameters() []Parameter {
	return []Parameter{{Name: "slope", Value: l.Slope}, {Name: "offset", Unit: "m/s", Value: l.Offset}, {Name: "correlation", Value: l.Correlation}}
}

func (l *line) describe() report { return onePart(l.Records, l.parameters()...) }

func (*line) kind() string { return "line" }
