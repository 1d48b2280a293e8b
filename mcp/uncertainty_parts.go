package mcp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/internal/breaks"
	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
	"hindcast/mcp/progress"
)

const (
	resampledBlocks = 8
	// weatherSpell is about how long one weather system lasts. Shorter blocks are not independent.
	weatherSpell = 4 * dayLength
	// comparedRows of the long term are enough to tell how much two fits differ.
	comparedRows = 20000
)

// budget collects the parts of a model's uncertainty.
type budget struct {
	method   Method
	training *sample   // what the model was fitted to
	network  *sample   // the same campaign, with all the study's references
	longTerm []float64 // the model's speeds at each row of the training frame
	power    func(speed float64) float64

	estimate    yield
	sensitivity float64 // % of energy for 1% of speed
	rows        []int   // at which refits are compared with the model

	parts           []UncertaintyPart
	notes, warnings []string
}

// newBudget takes the generic power curve when power is nil.
func newBudget(method Method, training, network *sample, longTerm []float64, power func(float64) float64) (*budget, error) {
	if auto, ok := method.(Auto); ok {
		auto.CopyDirection = true // saves time, and leaves the speeds as they are
		method = auto
	}
	b := &budget{method: method, training: training, network: network, longTerm: longTerm, power: power}
	mean := (&met.Series{Speed: longTerm}).Mean()
	if !(mean > 0) {
		return nil, unfit("the model predicts no wind, so there is no relative uncertainty")
	}
	if power == nil {
		b.power = genericCurve(mean)
	}
	if b.estimate = meanYield(longTerm, b.power); b.estimate[ofEnergy] <= 0 {
		return nil, unfit("the Power curve gives no energy at the predicted speeds, whose mean is %.2f m/s", mean)
	}
	scaled := func(factor float64) float64 {
		return meanYield(longTerm, func(speed float64) float64 { return b.power(factor * speed) })[ofEnergy]
	}
	b.sensitivity = math.Abs(scaled(1.01)-scaled(0.99)) / b.estimate[ofEnergy] / 0.02
	b.rows = spreadOut(slices.DeleteFunc(training.allRows(), func(row int) bool { return math.IsNaN(longTerm[row]) }), comparedRows)
	return b, nil
}

// add lists a part, given as fractions of the estimate.
func (b *budget) add(name string, deviation yield) {
	b.parts = append(b.parts, UncertaintyPart{name, 100 * math.Abs(deviation[ofSpeed]), 100 * math.Abs(deviation[ofEnergy])})
}

// total returns the standard deviations, in %.
func (b *budget) total() yield {
	var variance yield
	for _, part := range b.parts {
		variance = variance.plus(yield{part.Speed, part.Energy}.squared())
	}
	return variance.root()
}

// measure adds the parts that the data show.
func (b *budget) measure(ctx context.Context) error {
	ctx, task := progress.Start(ctx, "Uncertainty", resampledBlocks+min(len(b.network.references), mostStandIns))
	defer task.Finish()
	if err := b.addSampling(ctx, task); err != nil {
		return err
	}
	if err := b.addBackTest(ctx, task); err != nil {
		return err
	}
	b.addBias()
	if err := b.addChanges(ctx); err != nil {
		return err
	}
	if total := b.total(); math.IsNaN(total[ofSpeed] + total[ofEnergy]) {
		return unfit("a refit predicts no speeds")
	}
	return nil
}

// shift returns by what fraction the long term moves when the method is fitted to s instead.
func (b *budget) shift(ctx context.Context, s *sample) (yield, error) {
	fit, err := train(ctx, b.method, s)
	if err != nil {
		return yield{}, err
	}
	result, err := predict(ctx, fit, s.frame, b.rows)
	if err != nil {
		return yield{}, err
	}
	refitted, original := validPairs(result.speed, gather(b.longTerm, b.rows))
	return meanYield(refitted, b.power).relativeTo(meanYield(original, b.power)), nil
}

// addSampling is the block jackknife. Its blocks are spans of time, so
// records that repeat one another add no certainty.
func (b *budget) addSampling(ctx context.Context, task *progress.Task) error {
	folds, err := b.training.folds(resampledBlocks)
	if err != nil {
		return err
	}
	shifts := make([]yield, len(folds))
	err = parallel.For(ctx, len(folds), b.method.traits().userCode, func(i int) (err error) {
		defer task.Add(1)
		if shifts[i], err = b.shift(ctx, folds[i].train); err != nil {
			return fmt.Errorf("without block %d of the campaign's %d: %w", i+1, len(folds), err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	const n = resampledBlocks
	b.add("Sampling of the campaign", sampleVariance(shifts).times((n-1)*(n-1)/float64(n)).root())
	block := time.Duration(len(b.training.rows)) * b.training.step / n
	b.notes = append(b.notes, fmt.Sprintf("Sampling: the method was refitted without each of %d blocks of %.3g days (a jackknife).", n, block.Hours()/24))
	if block < weatherSpell {
		b.warnings = append(b.warnings, "The campaign holds so few spells of weather that its blocks are not independent: the interval is probably too narrow.")
	}
	return nil
}

// addBias counts what the model misses even over the campaign, as least squares misses energy.
func (b *budget) addBias() {
	predicted, measured := validPairs(gather(b.longTerm, b.training.rows), b.training.speed)
	miss := meanYield(predicted, b.power).plus(meanYield(measured, b.power).times(-1))
	bias := yield{miss[ofSpeed] / b.estimate[ofSpeed], miss[ofEnergy] / b.estimate[ofEnergy]}
	b.add("Bias of the method", bias)
	if part := b.parts[len(b.parts)-1]; part.Energy > 1 && 2*part.Energy > b.total()[ofEnergy] {
		b.warnings = append(b.warnings, fmt.Sprintf("Over the campaign itself the model's energy is off by %+.1f%%. That widens the interval but does not move P50: prefer a method that keeps the variance, such as Auto.", 100*bias[ofEnergy]))
	}
}

// addChanges counts how far the result would move if the references' steps and drift were undone.
func (b *budget) addChanges(ctx context.Context) error {
	consistency, err := testConsistency(ctx, b.network.frame, b.network.stations())
	if err != nil {
		return err
	}
	auto, isAuto := b.method.(Auto)
	corrects := isAuto && !auto.TrustReferences
	mended, changed := *b.training.frame, false
	mended.references = slices.Clone(mended.references)
	for i, reference := range mended.references {
		verdict := consistency.References[i]
		var changes []ReferenceChange
		for _, change := range verdict.Changes {
			// The back-test already counts a disagreement between two references that the model reads.
			if change.Doubtful && len(mended.references) == 1 || !change.Doubtful && !corrects {
				change.Doubtful = false
				changes = append(changes, change)
			}
		}
		if corrects {
			b.warnings = append(b.warnings, verdict.warnings("Auto corrects for that.")...)
		} else {
			b.warnings = append(b.warnings, verdict.warnings(adviceOnSuspects)...)
		}
		if changes != nil {
			series := *reference
			series.Speed = undoChanges(&mended, series.Speed, changes)
			mended.references[i], changed = &series, true
		}
	}
	if !changed {
		return nil
	}
	s := *b.training
	s.frame = &mended
	shift, err := b.shift(ctx, &s)
	b.add("Steps and drift found in the references", shift)
	return err
}

// addFuture counts the variation between years, both in the period to come and in the record.
func (b *budget) addFuture(years int) error {
	const fewestYears, leastCoverage = 3, 0.8
	f := b.training.frame
	var annual []yield
	for year := 0; f.rowAt(f.start.AddDate(year, 0, 0)) < f.length; year++ {
		speeds := b.longTerm[f.rowAt(f.start.AddDate(year, 0, 0)):f.rowAt(f.start.AddDate(year+1, 0, 0))]
		if count := (&met.Series{Speed: speeds}).Count(); float64(count)*f.step.Hours() >= leastCoverage*yearLength.Hours() {
			annual = append(annual, meanYield(speeds, b.power).relativeTo(b.estimate))
		}
	}
	if len(annual) < fewestYears {
		return fmt.Errorf("the variation between years needs %d years that are 80%% complete, and the long term has %d: leave Years at 0 and add a part in Extra", fewestYears, len(annual))
	}
	variance := sampleVariance(annual)
	b.add("Climate of "+counted(years, "future year"), variance.times(1/float64(years)).root())
	b.add("Climate of the record's "+counted(len(annual), "year"), variance.times(1/float64(len(annual))).root())
	b.notes = append(b.notes, fmt.Sprintf("Climate: annual mean speeds vary by %.1f%%. Years are taken as independent, and the climate as steady.", 100*variance.root()[ofSpeed]))
	return nil
}

// assumeDrift stands in for a back-test that cannot be made.
func (b *budget) assumeDrift(reason string) {
	b.add("Season and drift, assumed", yield{1, b.sensitivity}.times(breaks.Smallest))
	b.warnings = append(b.warnings, fmt.Sprintf("There is no back-test, since %s. In its place %g%% of the speed is assumed, about an anemometer's own uncertainty. That may be too little for a campaign of under a year.",
		reason, 100*breaks.Smallest))
}
