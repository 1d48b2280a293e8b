package mcp

import (
	"context"
	"fmt"
	"math"
)

// The generic turbine stands where the long-term mean is this, in m/s.
const genericMean = 7.5

const genericNote = "a generic turbine (cubic from 3 to 12 m/s, off above 25), with speeds scaled to a long-term mean of 7.5 m/s"

// genericCurve returns the share of rated power at a site with the given mean speed.
func genericCurve(mean float64) func(speed float64) float64 {
	const cutIn, rated, cutOut = 3, 12, 25
	scale := genericMean / mean
	return func(speed float64) float64 {
		v := speed * scale
		switch {
		case v <= cutIn || v > cutOut:
			return 0
		case v >= rated:
			return 1
		}
		return (v*v*v - cutIn*cutIn*cutIn) / (rated*rated*rated - cutIn*cutIn*cutIn)
	}
}

// sampledCurve reads a user's power curve once, every 0.01 m/s up to 100, and
// returns a copy that is quick and safe on any goroutine. It returns nil for nil.
func sampledCurve(ctx context.Context, power func(speed float64) float64) (func(speed float64) float64, error) {
	if power == nil {
		return nil, nil
	}
	const perUnit, last = 100, 100 * 100
	values, largest := make([]float64, last+1), 0.0
	for i := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		speed := float64(i) / perUnit
		if values[i] = power(speed); math.IsNaN(values[i]) || math.IsInf(values[i], 0) {
			return nil, fmt.Errorf("the Power curve gives %v at %g m/s: it must be finite from 0 to 100 m/s", values[i], speed)
		}
		largest = max(largest, values[i])
	}
	if largest == 0 {
		return nil, fmt.Errorf("the Power curve gives no power at any speed from 0 to %d m/s", last/perUnit)
	}
	return func(speed float64) float64 {
		at := speed * perUnit
		if at >= last {
			return values[last]
		}
		i := int(at)
		return values[i] + (at-float64(i))*(values[i+1]-values[i])
	}, nil
}

// yield holds one figure for speed and one for energy, which every part of an uncertainty has.
type yield [2]float64

const ofSpeed, ofEnergy = 0, 1

// meanYield returns the mean speed and the mean power of the speeds that are not NaN.
func meanYield(speeds []float64, power func(speed float64) float64) yield {
	var sum yield
	count := 0.0
	for _, speed := range speeds {
		if !math.IsNaN(speed) {
			sum[ofSpeed] += speed
			sum[ofEnergy] += power(speed)
			count++
		}
	}
	return yield{sum[ofSpeed] / count, sum[ofEnergy] / count}
}

// relativeTo returns by what fraction y exceeds truth.
func (y yield) relativeTo(truth yield) yield {
	return yield{quotient(y[ofSpeed], truth[ofSpeed]) - 1, quotient(y[ofEnergy], truth[ofEnergy]) - 1}
}

func (y yield) times(factor float64) yield { return yield{factor * y[ofSpeed], factor * y[ofEnergy]} }

func (y yield) plus(other yield) yield {
	return yield{y[ofSpeed] + other[ofSpeed], y[ofEnergy] + other[ofEnergy]}
}

func (y yield) squared() yield { return yield{y[ofSpeed] * y[ofSpeed], y[ofEnergy] * y[ofEnergy]} }

// root takes the square root of variances, and 0 for a negative estimate of one.
func (y yield) root() yield {
	return yield{math.Sqrt(max(y[ofSpeed], 0)), math.Sqrt(max(y[ofEnergy], 0))}
}

// sampleVariance is that of two or more yields, with divisor n − 1.
func sampleVariance(yields []yield) yield {
	n := float64(len(yields))
	var mean, variance yield
	for _, y := range yields {
		mean = mean.plus(y.times(1 / n))
	}
	for _, y := range yields {
		variance = variance.plus(y.plus(mean.times(-1)).squared().times(1 / (n - 1)))
	}
	return variance
}
