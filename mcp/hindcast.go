package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
	"hindcast/mcp/progress"
)

// Hindcast measures methods against a known truth. Each station of a network is
// the target in turn, with its nearest neighbours as references. Each year gives a
// campaign in turn, and the rest of the target's record is the truth.
type Hindcast struct {
	// Network holds two or more stations with long records.
	Network *met.Network
	// Targets names the stations that play the target. The default is all.
	Targets []string
	// References is how many neighbours each target gets, the nearest first.
	// The default is 5, or all the others in a smaller network.
	References int
	// Months is the length of a campaign. The default is 12.
	Months int
	// StartMonth is the month in which each campaign starts, in UTC. The default is January.
	StartMonth time.Month
	// Years are those in which a campaign starts. The default is all that the target's record holds.
	Years []int
	// Power is the curve by which energy is scored, at the target's own speeds in m/s.
	// The default is a generic turbine, with speeds scaled to a long-term mean of 7.5 m/s.
	Power func(speed float64) float64
	// Intervals also tests each case's 90% interval from Model.Uncertainty. It takes about ten times as long.
	Intervals bool
}

// hindcastTrial is one target and campaign.
type hindcastTrial struct {
	record      *sample // the target's whole record, which no method is given
	from        time.Time
	first, end  int // the campaign's rows
	power       func(speed float64) float64
	outcomes    []HindcastCase // as measured, and then by method
	unfitReason error
}

// Run scores the methods on every case. With none given, it takes least squares and
// variance ratio in 12 sectors, alone and as hybrids, and Auto. A campaign that lacks
// half its records, or that one of the methods cannot fit, is left out for all.
func (h Hindcast) Run(ctx context.Context, methods ...Method) (*HindcastResult, error) {
	h, err := h.withDefaults()
	if err != nil {
		return nil, err
	}
	if methods = slices.Clone(methods); len(methods) == 0 {
		linear, ratio := Sectors{Method: Linear{}}, Sectors{Method: VarianceRatio{}}
		methods = []Method{linear, ratio, Hybrid{Method: linear}, Hybrid{Method: ratio}, Auto{}}
	}
	serial := false
	for i := range methods {
		if methods[i], err = freeze(methods[i]); err != nil {
			return nil, err
		}
		serial = serial || methods[i].traits().userCode
	}
	if h.Power, err = sampledCurve(ctx, h.Power); err != nil {
		return nil, err
	}
	result := &HindcastResult{Months: h.Months, StartMonth: h.StartMonth}
	trials, err := h.plan(ctx, result)
	if err != nil {
		return nil, err
	}

	ctx, task := progress.Start(ctx, "Hindcast", len(trials))
	defer task.Finish()
	err = parallel.For(ctx, len(trials), serial, func(i int) error {
		defer task.Add(1)
		err := trials[i].run(ctx, methods, h.Intervals)
		if isUnfit(err) {
			trials[i].unfitReason = err
			return nil
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := result.summarise(h, methods, trials); err != nil {
		return nil, err
	}
	return result, nil
}

func (h Hindcast) withDefaults() (Hindcast, error) {
	const longestCampaign = 1200
	if h.Network == nil || len(h.Network.Stations) < 2 {
		return h, errors.New("a hindcast needs a Network of 2 stations or more")
	}
	for i, station := range h.Network.Stations {
		if err := station.Validate(); err != nil {
			return h, fmt.Errorf("station %d of the network: %w", i+1, err)
		}
	}
	others := len(h.Network.Stations) - 1
	h.References, h.Months, h.StartMonth = cmp.Or(h.References, min(5, others)), cmp.Or(h.Months, 12), cmp.Or(h.StartMonth, time.January)
	if len(h.Targets) == 0 {
		h.Targets = h.Network.Names()
	}
	switch {
	case h.References < 0 || h.References > others:
		return h, fmt.Errorf("the hindcast's References is %d: this network allows 1 to %d", h.References, others)
	case h.Months < 0 || h.Months > longestCampaign:
		return h, fmt.Errorf("the hindcast's Months is %d: it must be from 1 to %d", h.Months, longestCampaign)
	case h.StartMonth < time.January || h.StartMonth > time.December:
		return h, fmt.Errorf("the hindcast's StartMonth is %d: it must be from 1 to 12", h.StartMonth)
	}
	return h, nil
}

// neighbours needs no coordinates when there is only one to choose.
func (h Hindcast) neighbours(target *met.Series) ([]*met.Series, error) {
	if stations := h.Network.Stations; len(stations) == 2 {
		return []*met.Series{stations[1-slices.Index(stations, target)]}, nil
	}
	return h.Network.Nearest(target, h.References)
}

// plan lists the cases, and notes in result those that it leaves out.
func (h Hindcast) plan(ctx context.Context, result *HindcastResult) ([]hindcastTrial, error) {
	var trials []hindcastTrial
	var left tally
	for _, name := range h.Targets {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		target, err := h.Network.Station(name)
		if err != nil {
			return nil, err
		}
		references, err := h.neighbours(target)
		if err != nil {
			return nil, err
		}
		record, err := Study{Target: target, References: references}.align()
		if err != nil {
			result.Warnings = append(result.Warnings, fmt.Sprintf("%s is left out: %v.", name, err))
			continue
		}
		result.Simulated = result.Simulated || record.simulated
		power := h.Power
		if power == nil {
			power = genericCurve(stat.Mean(record.speed, nil))
		}
		for _, from := range h.starts(target) {
			to := from.AddDate(0, h.Months, 0)
			trial := hindcastTrial{record: record, from: from, first: record.rowAt(from), end: record.rowAt(to), power: power}
			first, _ := slices.BinarySearch(record.rows, trial.first)
			end, _ := slices.BinarySearch(record.rows, trial.end)
			switch {
			case end-first < fewestConcurrent || 2*time.Duration(end-first)*record.step < to.Sub(from):
				left.add("Campaigns left out because half their records are missing", 1)
			case len(record.rows)-(end-first) < fewestConcurrent:
				left.add("Campaigns left out because no record remains as the truth", 1)
			default:
				trials = append(trials, trial)
			}
		}
	}
	result.Notes = left.notes()
	return trials, nil
}

// starts returns when the target's campaigns begin. A day's grace allows for a record cut in local time.
func (h Hindcast) starts(target *met.Series) []time.Time {
	var starts []time.Time
	for year := target.Start.UTC().Year(); year <= target.End().UTC().Year(); year++ {
		from := time.Date(year, h.StartMonth, 1, 0, 0, 0, 0, time.UTC)
		within := !from.AddDate(0, 0, 1).Before(target.Start) && !from.AddDate(0, h.Months, -1).After(target.End())
		if within && (len(h.Years) == 0 || slices.Contains(h.Years, year)) {
			starts = append(starts, from)
		}
	}
	return starts
}

func (t *hindcastTrial) run(ctx context.Context, methods []Method, intervals bool) error {
	inCampaign := func(row int) bool { return row >= t.first && row < t.end }
	campaign, truth := t.record.where(inCampaign), t.record.where(func(row int) bool { return !inCampaign(row) })
	t.outcomes = []HindcastCase{t.newCase(campaign.speed, truth.speed)}
	allRows := campaign.allRows()
	for _, method := range methods {
		outcome, err := t.score(ctx, method, campaign, truth, allRows, intervals)
		if err != nil {
			return fmt.Errorf("%s, at %s from %s: %w", method, campaign.site.Name, t.from.Format(monthLayout), err)
		}
		t.outcomes = append(t.outcomes, outcome)
	}
	return nil
}

// newCase compares the distributions of two sets of speeds.
func (t *hindcastTrial) newCase(estimate, truth []float64) HindcastCase {
	miss, unknown := meanYield(estimate, t.power).relativeTo(meanYield(truth, t.power)).times(100), math.NaN()
	return HindcastCase{
		Target: t.record.site.Name, Start: t.from, N: len(truth), MeanError: miss[ofSpeed], EnergyError: miss[ofEnergy],
		VarianceRatio: quotient(stat.PopVariance(estimate, nil), stat.PopVariance(truth, nil)),
		RMSE:          unknown, DirectionError: unknown, MeanHalfWidth: unknown, EnergyHalfWidth: unknown,
	}
}

func (t *hindcastTrial) score(ctx context.Context, method Method, campaign, truth *sample, allRows []int, intervals bool) (HindcastCase, error) {
	training := campaign
	if !method.traits().manyReferences {
		training = campaign.only(0)
	}
	fit, err := train(ctx, method, training)
	if err != nil {
		return HindcastCase{}, err
	}
	longTerm, err := predict(ctx, fit, training.frame, allRows)
	if err != nil {
		return HindcastCase{}, err
	}
	predicted, measured := validPairs(gather(longTerm.speed, truth.rows), truth.speed)
	if len(predicted) == 0 {
		return HindcastCase{}, unfit("it predicts nothing outside the campaign")
	}
	outcome := t.newCase(predicted, measured)
	outcome.RMSE = floats.Distance(predicted, measured, 2) / math.Sqrt(float64(len(measured)))
	outcome.DirectionError = meanVeer(longTerm.direction, truth)
	if intervals {
		b, err := newBudget(method, training, campaign, longTerm.speed, t.power)
		if err == nil {
			err = b.measure(ctx)
		}
		if err != nil {
			return HindcastCase{}, err
		}
		halfWidth := func(deviation float64) float64 { return newExceedance("", 100, deviation).High - 100 }
		outcome.MeanHalfWidth, outcome.EnergyHalfWidth = halfWidth(b.total()[ofSpeed]), halfWidth(b.total()[ofEnergy])
	}
	return outcome, nil
}

// meanVeer is the mean absolute error of the predicted directions, or of the first reference's
// when those are nil. So that both count the same records, the reference must have a direction.
func meanVeer(predicted []float64, truth *sample) float64 {
	reference := truth.references[0]
	if reference.Direction == nil || truth.direction == nil {
		return math.NaN()
	}
	if predicted == nil {
		predicted = reference.Direction
	}
	sum, count := 0.0, 0.0
	for k, row := range truth.rows {
		angle := math.Abs(predicted[row] - truth.direction[k])
		if truth.speed[k] > 0 && reference.Speed[row] > 0 && !math.IsNaN(angle+reference.Direction[row]) {
			sum += min(angle, 360-angle)
			count++
		}
	}
	return sum / count
}
