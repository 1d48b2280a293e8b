package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/progress"
	"hindcast/mcp/table"
	"hindcast/mcp/windfarm"
)

const (
	defaultBlocks = 5
	// typicalHubSpeed is the mean in m/s to which speeds are scaled when no turbine is given.
	typicalHubSpeed = 7.5
)

// Criterion is what a comparison ranks by.
type Criterion int

const (
	// ByRMSE ranks by the error record by record.
	ByRMSE Criterion = iota
	// ByMeanError ranks by the error in each block's mean speed.
	ByMeanError
	// ByEnergyError ranks by the error in each block's energy.
	ByEnergyError
)

// String names the criterion.
func (c Criterion) String() string {
	names := []string{"RMSE", "error in mean", "error in energy"}
	if c < 0 || int(c) >= len(names) {
		return fmt.Sprintf("Criterion(%d)", int(c))
	}
	return names[c]
}

// CrossValidation compares methods on the campaign alone. It cuts the concurrent
// records into blocks of contiguous time, and predicts each from a fit to the
// others. Blocks, unlike shuffled records, do not let a method learn a held-out
// hour from the next.
type CrossValidation struct {
	// Blocks is their number, from 2 to 100. The default is 5.
	Blocks int
	// RankBy orders the result. The default is ByRMSE.
	RankBy Criterion
	// Turbine gives the energy, with the speeds taken as those at the hub. The default
	// is the GE 1.5 XLE, with all speeds scaled so that the target's mean is 7.5 m/s.
	Turbine *windfarm.Turbine
}

// Comparison ranks methods by their scores on held-out blocks of time.
type Comparison struct {
	Methods   []ComparedMethod // the best first; those that failed come last
	RankedBy  Criterion        // what put them in that order
	Target    string           // the site's name
	Simulated bool             // whether any of the data are simulated
	Notes     []string         // what was scored and left out
	Warnings  []string         // what may make the ranking misleading
}

// ComparedMethod is one method's result in a Comparison.
type ComparedMethod struct {
	Method      Method    // ready for Study.Fit
	Score       Score     // over all the blocks together; Score.Method is its name
	MeanError   float64   // mean over the blocks of the absolute relative error in mean speed
	EnergyError float64   // likewise, in energy
	BlockRMSE   []float64 // in each block, m/s
	Failure     string    // why it has no scores; empty if it has
}

// Compare ranks methods by RMSE on five held-out blocks of the campaign. Without
// methods it takes a standard list. CrossValidation has the settings.
func (study Study) Compare(ctx context.Context, methods ...Method) (*Comparison, error) {
	return CrossValidation{}.Compare(ctx, study, methods...)
}

// Compare scores every method on the same records: those that all of them predict.
// A method that fails is listed last with the reason. Without methods it takes a
// standard list.
func (c CrossValidation) Compare(ctx context.Context, study Study, methods ...Method) (*Comparison, error) {
	blocks := cmp.Or(c.Blocks, defaultBlocks)
	if blocks < 2 || blocks > 100 {
		return nil, fmt.Errorf("the number of Blocks is %d: it must be from 2 to 100", blocks)
	}
	if c.RankBy < ByRMSE || c.RankBy > ByEnergyError {
		return nil, fmt.Errorf("%v is no criterion: use a constant such as mcp.ByEnergyError", c.RankBy)
	}
	turbine, err := turbineOrDefault(c.Turbine)
	if err != nil {
		return nil, err
	}
	if len(methods) == 0 {
		methods = standardMethods(len(study.References))
	}
	methods, needs, err := freezeEach(methods)
	if err != nil {
		return nil, err
	}
	used := study
	if !needs.manyReferences {
		used = study.first()
	}
	s, err := used.sample()
	if err != nil {
		return nil, err
	}
	folds, err := s.folds(blocks)
	if err != nil {
		return nil, err
	}
	predicted, failures, err := predictFolds(ctx, methods, folds, needs.userCode)
	if err != nil {
		return nil, err
	}
	measured, err := commonRecords(s, predicted, failures)
	if err != nil {
		return nil, err
	}

	result := &Comparison{RankedBy: c.RankBy, Target: s.site.Name, Simulated: s.simulated, Warnings: used.diagnose(ctx, s)}
	scale, energyNote := 1.0, fmt.Sprintf("Energy is that of the %s.", turbine.Name)
	if c.Turbine == nil {
		scale = typicalHubSpeed / stat.Mean(s.speed, nil)
		energyNote = fmt.Sprintf("Energy is that of the %s, with speeds scaled by %.3f to a mean of %g m/s.", turbine.Name, scale, typicalHubSpeed)
	}
	for i, method := range methods {
		entry := ComparedMethod{Score: newScore(nil, nil), MeanError: math.NaN(), EnergyError: math.NaN()}
		if failures[i] == nil {
			entry = scoreBlocks(predicted[i], measured, folds, turbine, scale)
		} else {
			entry.Failure = failures[i].Error()
			result.Warnings = append(result.Warnings, entry.Failure+".")
		}
		entry.Method, entry.Score.Method, entry.Score.Target, entry.Score.Simulated = method, method.String(), s.site.Name, s.simulated
		result.Methods = append(result.Methods, entry)
	}
	slices.SortStableFunc(result.Methods, c.RankBy.compare)

	result.Notes = append([]string{
		fmt.Sprintf("%d of the %d concurrent records of %s are scored, %s UTC, in %d blocks that were each held out in turn.",
			result.Methods[0].Score.N, len(s.rows), interval(s.step), s.period(), blocks),
		"The errors in mean and energy are absolute, and averaged over the blocks.", energyNote,
	}, s.notes...)
	if len(study.References) > 1 && slices.ContainsFunc(methods, func(m Method) bool { return !m.traits().manyReferences }) {
		result.Notes = append(result.Notes, fmt.Sprintf("Methods that take one reference used the first, %s.", s.references[0].Name))
	}
	return result, nil
}

func standardMethods(references int) []Method {
	methods := []Method{Linear{}, VarianceRatio{}, Sectors{}, Sectors{Method: VarianceRatio{}}, SpeedSort{}}
	if references > 1 {
		methods = append(methods, Hybrid{Method: Sectors{}}, Hybrid{Method: Sectors{Method: VarianceRatio{}}})
	}
	return append(methods, Auto{})
}

// freezeEach freezes the methods, and returns the traits that any of them has.
func freezeEach(methods []Method) (frozen []Method, needs traits, err error) {
	for i, method := range methods {
		if method, err = freeze(method); err != nil {
			return nil, traits{}, fmt.Errorf("method %d of %d: %w", i+1, len(methods), err)
		}
		frozen = append(frozen, method)
		needs.manyReferences = needs.manyReferences || method.traits().manyReferences
		needs.userCode = needs.userCode || method.traits().userCode
	}
	return frozen, needs, nil
}

// predictFolds returns each method's held-out predictions for the whole sample, or why it has none.
func predictFolds(ctx context.Context, methods []Method, folds []fold, serial bool) (predicted [][]float64, failures []error, err error) {
	jobs := len(methods) * len(folds)
	ctx, task := progress.Start(ctx, "Comparing methods", jobs)
	defer task.Finish()
	pieces, errs := make([][]float64, jobs), make([]error, jobs)
	err = parallel.For(ctx, jobs, serial, func(job int) error {
		pieces[job], errs[job] = folds[job%len(folds)].predict(ctx, methods[job/len(folds)])
		task.Add(1)
		return ctx.Err()
	})
	if err != nil {
		return nil, nil, err
	}
	for i, method := range methods {
		speeds := slices.Concat(pieces[i*len(folds) : (i+1)*len(folds)]...)
		failure := cmp.Or(errs[i*len(folds) : (i+1)*len(folds)]...)
		if failure == nil && !hasValue(speeds) {
			failure = errors.New("it predicts no finite speed")
		}
		if failure != nil {
			failure = fmt.Errorf("%s failed: %w", method, failure)
		}
		predicted, failures = append(predicted, speeds), append(failures, failure)
	}
	return predicted, failures, nil
}

// commonRecords returns the target's speeds, missing where a method that did not fail has no prediction.
func commonRecords(s *sample, predicted [][]float64, failures []error) ([]float64, error) {
	if !slices.Contains(failures, nil) {
		return nil, errors.Join(failures...)
	}
	measured := slices.Clone(s.speed)
	for i, speeds := range predicted {
		for k, speed := range speeds {
			if failures[i] == nil && math.IsNaN(speed) {
				measured[k] = math.NaN()
			}
		}
	}
	if !hasValue(measured) {
		return nil, errors.New("no record is predicted by all the methods")
	}
	return measured, nil
}

func scoreBlocks(predicted, measured []float64, folds []fold, turbine *windfarm.Turbine, scale float64) ComparedMethod {
	entry := ComparedMethod{Score: newScore(predicted, measured)}
	var meanErrors, energyErrors []float64
	for _, f := range folds {
		n := len(f.test.rows)
		p, v := validPairs(predicted[:n], measured[:n])
		predicted, measured = predicted[n:], measured[n:]
		m := newMoments(p, v)
		entry.BlockRMSE = append(entry.BlockRMSE, math.Sqrt(max(m.varX+m.varY-2*m.covariance, 0)+math.Pow(m.meanX-m.meanY, 2)))
		if m.meanY > 0 {
			meanErrors = append(meanErrors, math.Abs(m.meanX/m.meanY-1))
		}
		if power := meanTurbinePower(turbine, v, scale); power > 0 {
			energyErrors = append(energyErrors, math.Abs(meanTurbinePower(turbine, p, scale)/power-1))
		}
	}
	entry.MeanError, entry.EnergyError = stat.Mean(meanErrors, nil), stat.Mean(energyErrors, nil)
	return entry
}

func (c Criterion) compare(a, b ComparedMethod) int {
	value := func(m ComparedMethod) float64 {
		switch value := []float64{m.Score.RMSE, m.MeanError, m.EnergyError}[c]; {
		case m.Failure != "":
			return math.Inf(1)
		case math.IsNaN(value):
			return math.MaxFloat64
		default:
			return value
		}
	}
	return cmp.Compare(value(a), value(b))
}

// Best returns the method that ranks first.
func (c *Comparison) Best() Method {
	if c == nil || len(c.Methods) == 0 {
		return nil
	}
	return c.Methods[0].Method
}

// Table shows one row per method, the best first.
func (c *Comparison) Table() *table.Table {
	t := &table.Table{
		Title: titled(fmt.Sprintf("Methods at %s, ranked by %v", c.Target, c.RankedBy), c.Simulated),
		Columns: []table.Column{
			{Name: "Rank"}, {Name: "Method"}, {Name: "RMSE", Unit: "m/s", Format: "%.3f"}, {Name: "MAE", Unit: "m/s", Format: "%.3f"},
			{Name: "Error in mean", Unit: "%", Format: "%.2f"}, {Name: "Error in energy", Unit: "%", Format: "%.2f"},
			{Name: "Variance ratio", Format: "%.3f"}, {Name: "k ratio", Format: "%.3f"},
		},
		Notes: slices.Clone(c.Notes), Warnings: slices.Clone(c.Warnings),
	}
	for i, m := range c.Methods {
		var rank any
		if m.Failure == "" {
			rank = i + 1
		}
		t.Rows = append(t.Rows, []any{rank, m.Score.Method, m.Score.RMSE, m.Score.MAE, 100 * m.MeanError, 100 * m.EnergyError, m.Score.VarianceRatio, m.Score.ShapeRatio})
	}
	return t
}

// String returns the table as text.
func (c *Comparison) String() string { return c.Table().String() }
