package mcp

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
	"hindcast/mcp/windfarm"
)

// rampTurbine gives 10 kW for each m/s.
var rampTurbine = &windfarm.Turbine{Name: "ramp", RatedPower: 1000, Speeds: []float64{0, 100}, Powers: []float64{0, 1000}}

func TestCorotisIsLeastSquaresAtTheLongTermMean(t *testing.T) {
	study, _ := toyStudy(600)
	x, y, longTerm := study.References[0].Speed[:300], study.Target.Speed, study.References[0].Mean()
	offset, slope := stat.LinearRegression(x, y, nil, false)
	estimate := succeeds(study.Corotis())
	wantNear(t, "mean", estimate.Mean, offset+slope*longTerm, 1e-12)
	wantNear(t, "by ratios", estimate.RatioMean, fitted(t, study, Ratio{}).LongTerm().Mean(), 1e-12)
	wantMention(t, estimate.String(), "simulated", "first of the 3")
}

func TestWindIndex(t *testing.T) {
	// January has 4 m/s at the reference on average, February 8, and the rest of the record 12.
	level := func(i int) float64 { return []float64{4, 8, 12}[min(i/744, 1)+min(i/1440, 1)] + float64(i%2) - 0.5 }
	study := pairStudy(tabulate(2880, level), tabulate(1440, func(i int) float64 { return level(i) + 1 }), nil)
	estimate := succeeds(study.WindIndex(rampTurbine))
	campaign := (4*744 + 8*696) / 1440.0
	longTerm := (campaign + 12) / 2
	wantNear(t, "index", estimate.Index, campaign/longTerm, 1e-12)
	wantNear(t, "energy", estimate.AnnualEnergy, 10*(campaign+1)*longTerm/campaign*8.766, 1e-8)
	february := estimate.Months[1]
	wantColumn(t, "February", []float64{float64(february.N), february.TargetPower, february.Index}, []float64{696, 90, 8 / longTerm}, 1e-9)
	wantMention(t, estimate.String(), "2020-02", "ramp")

	_, err := pairStudy(slices.Repeat([]float64{1, 2}, 10), tabulate(20, sawtooth), nil).WindIndex(nil)
	wantRefusal(t, err, "no power")
}

// The campaign has equal shares from north and south. The years after it bring only southerlies,
// which are the campaign's own, so each sector's distribution is unchanged.
func TestWeibullScaleScalesFrequencies(t *testing.T) {
	x, directions := tabulate(400, sawtooth), tabulate(400, func(i int) float64 { return float64(i / 200 * 180) })
	y := tabulate(400, func(i int) float64 { return x[i] * float64(1+i/200) })
	estimate := succeeds(pairStudy(slices.Concat(x, x[200:], x[200:]), y, slices.Concat(directions, directions[200:], directions[200:])).WeibullScale(2))
	north, south := succeeds(met.FitWeibull(y[:200])), succeeds(met.FitWeibull(y[200:]))
	for i, want := range [][]float64{{0.25, north.K, north.C}, {0.75, south.K, south.C}} {
		sector := estimate.Sectors[i]
		wantColumn(t, sector.Sector, []float64{sector.Share, sector.K, sector.C}, want, 1e-6)
	}
	wantNear(t, "mean", estimate.Mean, 0.25*north.Mean()+0.75*south.Mean(), 1e-6)
	wantMention(t, estimate.String(), "binned by the reference's")
}

func TestWeibullScaleScalesShapeAndScale(t *testing.T) {
	study, _ := toyStudy(600)
	copy(study.Target.Speed, make([]float64, 30))
	reference := study.References[0]
	target, short, long := succeeds(study.Target.Weibull()), succeeds(firstRows(reference, 300).Weibull()), succeeds(reference.Weibull())
	want := met.Weibull{K: target.K * long.K / short.K, C: target.C * long.C / short.C}
	estimate := succeeds(study.WeibullScale(1))
	wantColumn(t, "k, c, calm and mean", []float64{estimate.Sectors[0].K, estimate.Sectors[0].C, estimate.Calm, estimate.Mean},
		[]float64{want.K, want.C, 0.1, 0.9 * want.Mean()}, 1e-9)
	wantNear(t, "power density", estimate.PowerDensity, 0.9*0.5*1.225*math.Pow(want.C, 3)*math.Gamma(1+3/want.K), 1e-6)

	thin := succeeds(study.WeibullScale(120))
	wantNear(t, "mean from thin sectors", thin.Mean, estimate.Mean, 1e-9)
	wantMention(t, thin.String(), "hardly saw")
}

func TestEstimatesRefuseBadStudies(t *testing.T) {
	for want, study := range map[string]Study{
		"Target is nil": {},
		"constant":      pairStudy(slices.Repeat([]float64{5}, 20), tabulate(20, sawtooth), nil),
		"overlap":       pairStudy(tabulate(20, sawtooth), []float64{1}, nil),
	} {
		_, corotis := study.Corotis()
		_, index := study.WindIndex(nil)
		_, scale := study.WeibullScale(0)
		_, comparison := study.Compare(t.Context(), Linear{})
		_, test := MastTest{Pairs: []Study{study}, Sectors: 1}.Run(t.Context())
		for _, err := range []error{corotis, index, scale, comparison, test} {
			wantRefusal(t, err, want)
		}
	}
}

func TestCartasErrors(t *testing.T) {
	// Outside the campaign, 4 and 8 m/s are predicted where 4 and 10 were measured.
	x := slices.Repeat([]float64{2, 4}, 20)
	model := fitted(t, pairStudy(x, slices.Repeat([]float64{4, 8}, 10), nil), Linear{})
	score := succeeds(model.EvaluateHistogram(t.Context(), hourlySeries("Site", slices.Repeat([]float64{4, 10}, 20), nil), rampTurbine))
	energy := score.Energies[0]
	wantColumn(t, "errors", []float64{score.CumulativeError, score.PowerDensityError, energy.Error, energy.Measured},
		[]float64{0.5, 576.0/1064 - 1, 6.0/7 - 1, 70 * 8.766}, 1e-9)
	_, err := model.EvaluateHistogram(t.Context(), hourlySeries("Site", x, nil), nil)
	wantRefusal(t, err, "turbine")
}

func TestHistogramScoreUsesTheHeldOutPosteriors(t *testing.T) {
	study, site := toyStudy(1000)
	score := succeeds(fitted(t, study, BayesNet{}).EvaluateHistogram(t.Context(), site))
	means := fitted(t, study, BayesNet{PosteriorMean: true}).LongTerm().Speed
	wantNear(t, "mean", score.Predicted.Mean(), stat.Mean(means[500:], nil), 1e-9)
	wantMention(t, score.String(), "E-33", "E-48", "simulated")
}

func TestWeibullIsRecoveredFromItsBins(t *testing.T) {
	truth := met.Weibull{K: 2.3, C: 7.7}
	fit := weibullOfBins(&met.Histogram{Share: tabulate(35, func(bin int) float64 { return truth.CDF(float64(bin)+0.5) - truth.CDF(float64(bin)-0.5) })})
	wantColumn(t, "k and c", []float64{fit.K, fit.C}, []float64{2.3, 7.7}, 1e-4)
}
