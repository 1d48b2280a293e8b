package chart

import (
	"cmp"
	"fmt"

	"hindcast/mcp/met"
)

// Histogram draws the distribution of a series' speeds, in bins centred on
// whole m/s, with the Weibull distribution that fits them best.
func Histogram(series *met.Series) (*Figure, error) {
	if err := checkSeries(series); err != nil {
		return nil, err
	}
	histogram, err := series.Histogram()
	if err != nil {
		return nil, err
	}
	f := New("Speed distribution, "+legendName(series), speedLabel, frequencyLabel).From(series)
	f.histogramBars(fmt.Sprintf("%s records, mean %.2f m/s", thousands(series.Count()), series.Mean()), histogram.Share)
	f.notePredicted(series)
	weibull, err := series.Weibull()
	if err != nil {
		f.note("No Weibull fit: %v.", err)
		return f, nil
	}
	// The curve starts inside the first bin, as a density with k < 1 has no bound at zero.
	curve := sample(0.1, f.X.Max, func(speed float64) float64 { return 100 * (1 - weibull.ZeroShare) * weibull.PDF(speed) })
	f.line(fmt.Sprintf("Weibull, k = %.2f, c = %.2f m/s", weibull.K, weibull.C), curve, pen(1))
	if weibull.ZeroShare > 0 {
		f.note("The fit leaves out the %.2g%% of records that are calm, and is scaled to the rest.", 100*weibull.ZeroShare)
	}
	return f, nil
}

const frequencyLabel = "Frequency (% per m/s)"

func (f *Figure) histogramBars(name string, shares []float64) {
	f.columns(name, centredColumns(indices(len(shares)), scaled(shares, 100), 1, pale(blue, 0.4)))
}

func indices(n int) []float64 { return tabulate(n, func(i int) float64 { return float64(i) }) }

// Distributions draws estimates of a speed distribution as lines, over the
// measured one as bars. Each is listed under its Name.
func Distributions(measured *met.Histogram, estimates ...*met.Histogram) (*Figure, error) {
	f, err := newHistogramFigure("Speed distribution", frequencyLabel, measured, estimates)
	if err != nil {
		return nil, err
	}
	f.columns("Measured", centredColumns(indices(len(measured.Share)), scaled(measured.Share, 100), 1, pale(grey, 0.3)))
	for i, name := range histogramNames(estimates) {
		shares := estimates[i].Share
		f.markedLine(name, pairs{indices(len(shares)), scaled(shares, 100)}, pen(f.nextColour()), i)
	}
	return f, nil
}

// Cumulative is Distributions for the share of speeds up to each bin's upper edge.
func Cumulative(measured *met.Histogram, estimates ...*met.Histogram) (*Figure, error) {
	f, err := newHistogramFigure("Cumulative speed distribution", "Share of speeds below (%)", measured, estimates)
	if err != nil {
		return nil, err
	}
	curve := func(histogram *met.Histogram) pairs {
		upperEdges := tabulate(len(histogram.Share), func(i int) float64 { return float64(i) + 0.5 })
		return pairs{upperEdges, scaled(histogram.Cumulative(), 100)}
	}
	f.X.Min, f.Y.Min = 0, 0
	f.line("Measured", curve(measured), truthPen())
	for i, name := range histogramNames(estimates) {
		f.markedLine(name, curve(estimates[i]), pen(f.nextColour()), i)
	}
	return f, nil
}

func newHistogramFigure(title, yLabel string, measured *met.Histogram, estimates []*met.Histogram) (*Figure, error) {
	f := New(title, speedLabel, yLabel)
	for _, histogram := range append([]*met.Histogram{measured}, estimates...) {
		if histogram == nil || (pairs{histogram.Share, histogram.Share}).count() == 0 {
			return nil, errMissing("histogram")
		}
		f.Simulated = f.Simulated || histogram.Simulated
	}
	return f.Titled(titleFor(title, measured.Name)), nil
}

func histogramNames(histograms []*met.Histogram) []string {
	return namesOf(histograms, func(h *met.Histogram) string { return cmp.Or(h.Name, "Estimate") })
}
