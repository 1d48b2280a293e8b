package chart

import (
	"math"
	"time"

	"hindcast/mcp/met"
)

// TimeSeries draws the speeds of one or more series against time. Gaps stay
// gaps. A long record is drawn pale, under its daily or monthly means. Where a
// series holds both measured and predicted rows, each kind has its own colour.
func TimeSeries(series ...*met.Series) (*Figure, error) {
	if err := checkSeries(series...); err != nil {
		return nil, err
	}
	names := namesOf(series, legendName)
	f := newTimeFigure(titleFor("Wind speed", names...), speedLabel).From(series...)
	f.Y.Min = 0
	var traces []trace
	for i, name := range names {
		f.X.Min, f.X.Max = min(f.X.Min, unixSeconds(series[i].Start)), max(f.X.Max, unixSeconds(series[i].End()))
		traces = append(traces, tracesOf(series[i], name)...)
	}
	period, endOf := meanPeriod(series)
	if endOf == nil {
		for _, t := range traces {
			f.line(t.name, t.pairs, pen(f.nextColour()))
		}
		return f, nil
	}
	for i, t := range traces {
		style := pen(i)
		style.Color, style.Width = translucent(hue(i), 0.28), 0.375
		f.line("", t.pairs, style)
	}
	for _, t := range traces {
		f.line(t.name, pairs{t.x, t.means(endOf)}, pen(f.nextColour()))
	}
	f.note("Pale: every record. Strong: %s means of the valid records.", period)
	return f, nil
}

// trace is a series, or only its measured or its predicted rows.
type trace struct {
	name string
	pairs
	whole []float64 // the series' speeds of both kinds
}

// means returns the whole series' period means at the trace's rows. Those of a
// few predicted rows alone would stray from the line and pass for a month's.
func (t trace) means(endOf func(float64) float64) []float64 {
	means := periodMeans(pairs{t.x, t.whole}, endOf)
	for i := range means {
		if !t.valid(i) {
			means[i] = math.NaN()
		}
	}
	return means
}

func tracesOf(series *met.Series, name string) []trace {
	start, step := unixSeconds(series.Start), series.Step.Seconds()
	x := tabulate(series.Len(), func(i int) float64 { return start + float64(i)*step })
	only := func(predicted bool) pairs {
		return pairs{x, tabulate(series.Len(), func(i int) float64 {
			if (series.Predicted != nil && series.Predicted[i]) != predicted {
				return math.NaN()
			}
			return series.Speed[i]
		})}
	}
	predicted := predictedCount(series)
	if predicted == 0 || predicted == series.Count() {
		return []trace{{name, only(predicted > 0), series.Speed}}
	}
	return []trace{{name + ", predicted", only(true), series.Speed}, {name + ", measured", only(false), series.Speed}}
}

// meanPeriod chooses what to average over, and returns a nil function if every record can be made out.
func meanPeriod(all []*met.Series) (name string, endOf func(unix float64) float64) {
	first, last, finest := all[0].Start, all[0].End(), all[0].Step
	for _, series := range all {
		if series.Start.Before(first) {
			first = series.Start
		}
		if series.End().After(last) {
			last = series.End()
		}
		finest = min(finest, series.Step)
	}
	const day = 24 * time.Hour
	switch span := last.Sub(first); {
	case span/finest <= 1500 || span < 14*day:
		return "", nil
	case span <= 200*day:
		return "daily", func(unix float64) float64 { return (math.Floor(unix/secondsPerDay) + 1) * secondsPerDay }
	}
	return "monthly", func(unix float64) float64 {
		year, month, _ := time.Unix(int64(math.Floor(unix)), 0).UTC().Date()
		return unixSeconds(time.Date(year, month+1, 1, 0, 0, 0, 0, time.UTC))
	}
}

// periodMeans replaces each valid y by the mean over its period.
func periodMeans(data pairs, endOf func(float64) float64) []float64 {
	means := make([]float64, len(data.y))
	for start, end := 0, 0; start < len(means); start = end {
		limit, sum, count := endOf(data.x[start]), 0.0, 0.0
		for ; end < len(means) && data.x[end] < limit; end++ {
			if data.valid(end) {
				sum, count = sum+data.y[end], count+1
			}
		}
		for i := start; i < end; i++ {
			means[i] = math.NaN()
			if data.valid(i) {
				means[i] = sum / count
			}
		}
	}
	return means
}
