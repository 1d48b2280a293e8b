package mcp

import (
	"context"
	"math"

	"hindcast/mcp/met"
)

// Matrix maps the long-term distribution through the joint histogram of the
// concurrent speeds, in 1 m/s bins. Model.Histogram gives that distribution.
// The series draws a cell for each record and takes the cell's mean target speed.
// A reference speed whose bin is empty takes the nearest bin's cells, moved along
// the least-squares line.
type Matrix struct {
	// Seed picks the draws. The same seed gives the same series.
	Seed uint64
}

// String names the method and its settings.
func (m Matrix) String() string { return seededName("matrix", m.Seed) }

func (Matrix) traits() traits { return traits{} }

func (m Matrix) train(_ context.Context, s *sample) (predictor, error) {
	x, y, bins, err := s.binnedPairs()
	if err != nil {
		return nil, err
	}
	counts, sums := make([]int, bins*bins), make([]float64, bins*bins)
	for k := range x {
		cell := met.SpeedBin(x[k])*bins + met.SpeedBin(y[k])
		counts[cell]++
		sums[cell] += y[k]
	}
	fit := &jointHistogram{Slope: leastSquaresSlope(newMoments(x, y)), Records: len(x), Seed: m.Seed}
	for bin := range bins {
		var shares, speeds []float64
		for cell := bin * bins; cell < (bin+1)*bins; cell++ {
			if n := float64(counts[cell]); n > 0 {
				shares, speeds = append(shares, n), append(speeds, sums[cell]/n)
			}
		}
		if shares != nil {
			normalise(shares)
			fit.Bins, fit.Shares, fit.Speeds = append(fit.Bins, bin), append(fit.Shares, shares), append(fit.Speeds, speeds)
		}
	}
	return fit, nil
}

// jointHistogram holds, for each reference bin with records, the cells that have any.
type jointHistogram struct {
	Bins    []int       `json:"bins"`
	Shares  [][]float64 `json:"shares"` // of the bin's records
	Speeds  [][]float64 `json:"speeds"` // the target's mean
	Slope   float64     `json:"slope"`
	Records int         `json:"records"`
	Seed    uint64      `json:"seed,string"`
}

func (j *jointHistogram) predict(_ context.Context, f *frame, rows []int) (prediction, error) {
	result := prediction{speed: gather(f.references[0].Speed, rows), histogram: binCounts{}}
	borrowed := 0
	for k, x := range result.speed {
		if math.IsNaN(x) {
			continue
		}
		place, own := nearestBin(j.Bins, x)
		move := 0.0
		if !own {
			move = j.Slope * (x - float64(j.Bins[place]))
			borrowed++
		}
		shares, speeds := j.Shares[place], j.Speeds[place]
		for cell, share := range shares {
			result.histogram.add(met.SpeedBin(min(max(speeds[cell]+move, 0), 2*fastestBinned)), share)
		}
		result.speed[k] = speeds[drawFrom(shares, f.draw(j.Seed, rows[k]))] + move
	}
	result.counts.add("Records in empty speed bins, given the nearest bin's cells", borrowed)
	return result, nil
}

// drawFrom returns the place at which the running sum of shares passes p.
func drawFrom(shares []float64, p float64) int {
	for i, share := range shares {
		if p -= share; p < 0 {
			return i
		}
	}
	return len(shares) - 1
}

// normalise scales values, in place, to sum to 1.
func normalise(values []float64) {
	sum := 0.0
	for _, value := range values {
		sum += value
	}
	for i := range values {
		values[i] /= sum
	}
}

func (j *jointHistogram) describe() report {
	cells := 0
	for _, shares := range j.Shares {
		cells += len(shares)
	}
	r := onePart(j.Records, Parameter{Name: "bins", Value: float64(len(j.Bins))}, Parameter{Name: "cells", Value: float64(cells)})
	r.notes = []string{drawNote}
	return r
}

func (*jointHistogram) kind() string { return "matrix" }
