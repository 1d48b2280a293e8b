package mcp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
)

// Mortimer keeps the mean m and the standard deviation s of the ratio y/x in each
// sector and 1 m/s bin of reference speed. It predicts (m + e)·x, with e drawn
// from a triangular distribution of deviation s. A bin with under 5 records takes
// the nearest that has more.
type Mortimer struct {
	// Sectors is the number of direction sectors. The default is 12, or 1 inside
	// mcp.Sectors or for a reference without directions.
	Sectors int
	// Seed picks the draws. The same seed gives the same series.
	Seed uint64
}

// String names the method and its settings.
func (m Mortimer) String() string { return seededName(ownSectorsName("Mortimer", m.Sectors), m.Seed) }

func (Mortimer) traits() traits { return traits{} }

func (m Mortimer) withSectors(n int) Method { m.Sectors = n; return m }

func (m Mortimer) sectors() int { return m.Sectors }

func (m Mortimer) train(ctx context.Context, s *sample) (predictor, error) {
	if split, ok := inOwnSectors(m, s); ok {
		return split.train(ctx, s)
	}
	x, y, bins, err := s.binnedPairs()
	if err != nil {
		return nil, err
	}
	ratios := make([][]float64, bins)
	fit := &binnedRatios{Records: len(x), Seed: m.Seed}
	for k := range x {
		if x[k] == 0 {
			fit.Calms++
			continue
		}
		bin := met.SpeedBin(x[k])
		ratios[bin] = append(ratios[bin], y[k]/x[k])
	}
	for bin, values := range ratios {
		if len(values) >= defaultSliceRecords {
			mean, deviation := stat.MeanStdDev(values, nil)
			fit.Bins, fit.Mean, fit.Deviation = append(fit.Bins, bin), append(fit.Mean, mean), append(fit.Deviation, deviation)
		}
	}
	if fit.Bins == nil {
		return nil, unfit("no 1 m/s bin of %s holds %d records", s.references[0].Name, defaultSliceRecords)
	}
	return fit, nil
}

// fastestBinned bounds the tables of the methods that count in bins, in m/s.
const fastestBinned = 120

// binsFor returns how many 1 m/s bins hold the speeds, some of which may be NaN.
func binsFor(name string, speeds []float64) (int, error) {
	bins := 1
	for _, speed := range speeds {
		if speed > fastestBinned {
			return 0, fmt.Errorf("%s has a speed of %g m/s, above the limit of %d for a method that counts in bins: clean the series", name, speed, fastestBinned)
		}
		bins = max(bins, met.SpeedBin(speed)+1)
	}
	return bins, nil
}

// binnedPairs returns the pairs, and how many 1 m/s bins hold both their speeds.
func (s *sample) binnedPairs() (x, y []float64, bins int, err error) {
	if x, y, err = s.pairsAbove(0); err != nil {
		return nil, nil, 0, err
	}
	referenceBins, err := binsFor(s.references[0].Name, x)
	if err != nil {
		return nil, nil, 0, err
	}
	targetBins, err := binsFor(s.site.Name, y)
	return x, y, max(referenceBins, targetBins), err
}

// nearestBin returns the place in bins, which rise, of the one nearest to a speed,
// and whether it holds that speed.
func nearestBin(bins []int, speed float64) (place int, own bool) {
	place, own = slices.BinarySearch(bins, met.SpeedBin(min(speed, 2*fastestBinned)))
	if !own && (place == len(bins) || place > 0 && speed-float64(bins[place-1]) < float64(bins[place])-speed) {
		place--
	}
	return place, own
}

type binnedRatios struct {
	Bins      []int     `json:"bins"` // those that are not thin
	Mean      []float64 `json:"mean"`
	Deviation []float64 `json:"deviation"`
	Records   int       `json:"records"`
	Calms     int       `json:"calms"`
	Seed      uint64    `json:"seed,string"`
}

func (b *binnedRatios) predict(_ context.Context, f *frame, rows []int) (prediction, error) {
	result := prediction{speed: gather(f.references[0].Speed, rows)}
	borrowed := 0
	for k, x := range result.speed {
		if !(x > 0) {
			continue
		}
		place, own := nearestBin(b.Bins, x)
		if !own {
			borrowed++
		}
		result.speed[k] = x * (b.Mean[place] + b.Deviation[place]*triangular(f.draw(b.Seed, rows[k])))
	}
	result.counts.add("Records in thin speed bins, given the nearest bin's ratios", borrowed)
	return result, nil
}

// triangular is the quantile function of the symmetric triangular distribution of mean 0 and variance 1.
func triangular(p float64) float64 {
	return math.Copysign(math.Sqrt(6)*(1-math.Sqrt(2*min(p, 1-p))), p-0.5)
}

func (b *binnedRatios) describe() report {
	r := onePart(b.Records,
		Parameter{Name: "bins", Value: float64(len(b.Bins))},
		Parameter{Name: "calms left out", Unit: "%", Value: 100 * float64(b.Calms) / float64(b.Records)})
	r.notes = []string{drawNote}
	return r
}

const drawNote = "The series is a seeded random draw: it has the scatter of real records, and so a higher RMSE than a curve."

func (*binnedRatios) kind() string { return "mortimer" }
