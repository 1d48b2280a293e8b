package mcp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// moments are the means, variances and covariance of paired speeds, with divisor n.
type moments struct {
	n                      int
	meanX, meanY           float64
	varX, varY, covariance float64
}

func newMoments(x, y []float64) moments {
	m := moments{n: len(x), meanX: stat.Mean(x, nil), meanY: stat.Mean(y, nil)}
	for k := range x {
		dx, dy := x[k]-m.meanX, y[k]-m.meanY
		m.varX += dx * dx
		m.varY += dy * dy
		m.covariance += dx * dy
	}
	n := float64(m.n)
	m.varX, m.varY, m.covariance = m.varX/n, m.varY/n, m.covariance/n
	return m
}

// correlation is Pearson's r, and 0 where either side is constant.
func (m moments) correlation() float64 {
	if m.varX == 0 || m.varY == 0 {
		return 0
	}
	return m.covariance / math.Sqrt(m.varX*m.varY)
}

// aboutOrigin returns the moments taken about 0 instead of about the means.
func (m moments) aboutOrigin() moments {
	return moments{
		n:          m.n,
		varX:       m.varX + m.meanX*m.meanX,
		varY:       m.varY + m.meanY*m.meanY,
		covariance: m.covariance + m.meanX*m.meanY,
	}
}

// validPairs returns copies of x and y without the places where either is NaN.
func validPairs(x, y []float64) (validX, validY []float64) {
	validX, validY = make([]float64, 0, len(x)), make([]float64, 0, len(x))
	for k := range x {
		if !math.IsNaN(x[k]) && !math.IsNaN(y[k]) {
			validX, validY = append(validX, x[k]), append(validY, y[k])
		}
	}
	return validX, validY
}

func hasValue(values []float64) bool {
	return slices.ContainsFunc(values, func(value float64) bool { return !math.IsNaN(value) })
}

func isConstant(values []float64) bool {
	return !slices.ContainsFunc(values, func(value float64) bool { return value != values[0] })
}

// fewestPairs is the least that any single fit accepts.
const fewestPairs = 3

// pairsAbove returns the pairs whose reference speed reaches cutoff, and refuses
// those from which no relation can be learnt.
func (s *sample) pairsAbove(cutoff float64) (x, y []float64, err error) {
	if err := checkSetting("Cutoff", cutoff); err != nil {
		return nil, nil, err
	}
	reference := s.references[0]
	if cutoff > 0 {
		s = s.where(func(row int) bool { return reference.Speed[row] >= cutoff })
	}
	x, y = s.pairs()
	switch {
	case len(x) < fewestPairs && cutoff > 0:
		err = unfit("only %d records of %s reach the cut-off of %g m/s", len(x), reference.Name, cutoff)
	case len(x) < fewestPairs:
		err = unfit("only %d records are concurrent with %s", len(x), reference.Name)
	case isConstant(x):
		err = unfit("the speed of %s is constant (%g m/s) over the %d records to fit", reference.Name, x[0], len(x))
	case isConstant(y):
		err = unfit("the speed of %s is constant (%g m/s) over the %d records to fit", s.site.Name, y[0], len(y))
	}
	return x, y, err
}
