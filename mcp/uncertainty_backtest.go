package mcp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
	"hindcast/mcp/progress"
)

// mostStandIns is how many of the references, from the first, play the target.
const mostStandIns = 6

// backTest sums over the campaigns that one reference had as the target.
type backTest struct {
	campaigns int
	squares   yield  // of the relative error in the long-term mean
	sampling  yield  // variances that resampling those campaigns would have claimed
	replaced  string // why another method had to stand in, if one did
}

// addBackTest counts what resampling cannot see: seasons that the campaign missed, and relations
// that wander over the years. Each reference plays the target, with a known truth. The part is
// the errors' mean square, less what resampling would have accounted for.
func (b *budget) addBackTest(ctx context.Context, task *progress.Task) error {
	if len(b.network.references) == 1 {
		b.assumeDrift("the study has one reference")
		return nil
	}
	tests := make([]backTest, min(len(b.network.references), mostStandIns))
	err := parallel.For(ctx, len(tests), b.method.traits().userCode, func(i int) (err error) {
		defer task.Add(1)
		if tests[i], err = b.playTarget(ctx, i); isUnfit(err) {
			return nil
		}
		return err
	})
	if err != nil {
		return err
	}
	var excess yield
	campaigns, stations := 0, 0
	for _, test := range tests {
		if test.campaigns > 0 {
			excess, campaigns, stations = excess.plus(test.squares).plus(test.sampling.times(-1)), campaigns+test.campaigns, stations+1
		}
		if test.replaced != "" {
			b.notes = appendNew(b.notes, fmt.Sprintf("The back-test uses %v, since the method cannot be fitted to the remaining references: %s.", backTestStandIn, test.replaced))
		}
	}
	if campaigns == 0 {
		b.assumeDrift("no two different references share the campaign")
		return nil
	}
	b.add("Season and drift, from a back-test", excess.times(1/float64(campaigns)).root())
	b.notes = append(b.notes, fmt.Sprintf("Back-test: %s played the target, in %s of this length and season.", counted(stations, "reference"), counted(campaigns, "campaign")))
	if excess[ofSpeed] <= 0 || excess[ofEnergy] <= 0 {
		b.notes = append(b.notes, "Where the back-test's part is 0, its errors were no larger than the sampling of a campaign explains.")
	}
	return nil
}

var backTestStandIn = Sectors{Method: VarianceRatio{}}

// playTarget fits reference i from the others over the campaign, and predicts its whole record.
func (b *budget) playTarget(ctx context.Context, i int) (backTest, error) {
	truth := b.network.references[i]
	f := b.network.withReferences(b.othersByLikeness(i)...)
	f.site = truth.Site
	inCampaign := make([]bool, f.length)
	for _, row := range b.network.rows {
		inCampaign[row] = true
	}
	s := newSample(f, truth).where(func(row int) bool { return inCampaign[row] })
	if 2*len(s.rows) < len(b.network.rows) {
		return backTest{}, unfit("%s misses most of the campaign", truth.Name)
	}
	replaced := ""
	fit, err := train(ctx, b.method, s)
	if err != nil && !isUnfit(err) && ctx.Err() == nil {
		// Its settings are tied to the study's references, as a Hybrid's own weights are.
		replaced = err.Error()
		fit, err = train(ctx, backTestStandIn, s)
	}
	if err != nil {
		return backTest{}, err
	}
	result, err := predict(ctx, fit, f, f.allRows())
	if err != nil {
		return backTest{}, err
	}
	test := b.shiftCampaign(b.misses(result.speed, truth))
	test.replaced = replaced
	return test, nil
}

// othersByLikeness lists the references but i, the best correlated with it first.
func (b *budget) othersByLikeness(i int) []int {
	references, rows := b.network.references, spreadOut(b.network.rows, comparedRows)
	var others []int
	correlations := make([]float64, len(references))
	for j, other := range references {
		x, y := validPairs(gather(other.Speed, rows), gather(references[i].Speed, rows))
		// A copy of the target would make the test look perfect.
		if j != i && !identical(x, y) {
			others = append(others, j)
		}
		if len(x) >= fewestPairs {
			correlations[j] = newMoments(x, y).correlation()
		}
	}
	slices.SortStableFunc(others, func(j, k int) int { return cmp.Compare(correlations[k], correlations[j]) })
	return others
}

// misses returns each row's error as a fraction of the true long-term mean, or NaN.
// The truth is scaled to the target's mean speed, so that the power curve suits it.
func (b *budget) misses(predicted []float64, truth *met.Series) []yield {
	scale := b.estimate[ofSpeed] / truth.Mean()
	power := func(speed float64) float64 { return b.power(scale * speed) }
	mean := meanYield(truth.Speed, power)
	misses := make([]yield, len(predicted))
	for row, speed := range truth.Speed {
		misses[row][ofSpeed] = (predicted[row] - speed) / mean[ofSpeed]
		if !math.IsNaN(misses[row][ofSpeed]) {
			misses[row][ofEnergy] = quotient(power(predicted[row])-power(speed), mean[ofEnergy])
		}
	}
	return misses
}

// shiftCampaign moves the campaign by whole years. A fit to the moved campaign would
// take away the mean miss there, and be left with the rest of the long-term miss.
func (b *budget) shiftCampaign(misses []yield) backTest {
	s := b.network
	overall, _ := meanMiss(misses, s.allRows(), 0)
	var test backTest
	years := int(float64(s.length)*s.step.Hours()/yearLength.Hours()) + 1
	for year := -years; year <= years; year++ {
		shift := int(s.start.AddDate(year, 0, 0).Sub(s.start) / s.step)
		mean, count := meanMiss(misses, s.rows, shift)
		var blocks []yield
		for block := range resampledBlocks {
			rows := s.rows[block*len(s.rows)/resampledBlocks : (block+1)*len(s.rows)/resampledBlocks]
			if mean, count := meanMiss(misses, rows, shift); 4*count > len(rows) {
				blocks = append(blocks, mean)
			}
		}
		if 2*count < len(s.rows) || len(blocks) < 2 {
			continue
		}
		test.campaigns++
		test.squares = test.squares.plus(overall.plus(mean.times(-1)).squared())
		test.sampling = test.sampling.plus(sampleVariance(blocks).times(1 / float64(len(blocks))))
	}
	return test
}

func meanMiss(misses []yield, rows []int, shift int) (mean yield, count int) {
	for _, row := range rows {
		if row += shift; row >= 0 && row < len(misses) && !math.IsNaN(misses[row][ofSpeed]+misses[row][ofEnergy]) {
			mean, count = mean.plus(misses[row]), count+1
		}
	}
	return mean.times(1 / float64(count)), count
}
