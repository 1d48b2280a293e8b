package mcp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/internal/significance"
	"hindcast/mcp/progress"
	"hindcast/mcp/table"
)

const (
	significanceLevel      = 0.05
	maxPowerDensityMethods = 100
)

// PowerDensityComparison ranks ways to predict power density by 10-fold
// cross-validation on blocks of contiguous time.
type PowerDensityComparison struct {
	Results  []PowerDensityResult // lowest MAE first
	Measured []float64            // W/m² at each concurrent record; NaN where it was not scored
	// MAE, MARE and R2 say, metric by metric, which results differ by more than chance.
	MAE, MARE, R2 Significance

	Target    string   // the site's name
	Simulated bool     // whether any of the data are simulated
	Notes     []string // what was used and left out
	Warnings  []string // what may make the comparison misleading
}

// PowerDensityResult is one method's part in a PowerDensityComparison.
type PowerDensityResult struct {
	Method    PowerDensityMethod  // ready for Study.PowerDensity
	Score     PowerDensityScore   // over all the folds together
	Folds     []PowerDensityScore // of each fold, in order of time
	Predicted []float64           // W/m² beside Measured, each from a fit without its fold
}

// Significance holds a test of each pair of methods on one metric: the exact
// two-sided paired permutation test on their scores in the folds.
type Significance struct {
	Metric    string      // such as "MAE"
	Methods   []string    // the names of the rows and columns, in the order of the results
	P         [][]float64 // p-values; NaN on the diagonal, and where a fold has no score
	Adjusted  [][]float64 // by Benjamini-Hochberg over all pairs; at most 0.05 is significant
	Simulated bool        // whether any of the data are simulated
}

// ComparePowerDensity cross-validates methods on the campaign, and tests each pair
// for a difference. Any selection of inputs is repeated inside each fold, so it cannot leak.
//
// With no methods it compares 18: SVR and MultipleLinear, on each kind of Inputs, by
// each Route. The target needs temperature and pressure.
func (study Study) ComparePowerDensity(ctx context.Context, methods ...PowerDensityMethod) (*PowerDensityComparison, error) {
	if len(methods) == 0 {
		methods = diazMethods()
	} else if len(methods) > maxPowerDensityMethods {
		return nil, fmt.Errorf("a comparison takes at most %d methods, not %d", maxPowerDensityMethods, len(methods))
	}
	plans := make([]routePlan, len(methods))
	for i, method := range methods {
		var err error
		if plans[i], err = method.plan(); err != nil {
			return nil, fmt.Errorf("method %d of %d: %w", i+1, len(methods), err)
		}
	}
	s, err := study.sample()
	if err != nil {
		return nil, err
	}
	if err := s.needAirDensities(); err != nil {
		return nil, err
	}
	c := &PowerDensityComparison{Target: s.site.Name, Simulated: s.simulated, Notes: s.provenance(), Warnings: study.diagnose(ctx, s)}
	concurrent, densities := len(s.rows), s.airDensities()
	s = s.where(func(row int) bool {
		k, _ := slices.BinarySearch(s.rows, row)
		return !math.IsNaN(densities[k])
	})
	folds, err := s.folds(diazFolds)
	if err != nil {
		return nil, err
	}
	predicted, remarks, err := crossValidatePlans(ctx, plans, folds)
	if err != nil {
		return nil, err
	}

	c.Measured = powerDensities(s.speed, s.airDensities())
	for k := range c.Measured {
		if slices.ContainsFunc(predicted, func(values []float64) bool { return math.IsNaN(values[k]) }) {
			c.Measured[k] = math.NaN()
		}
	}
	for i, p := range plans {
		score := func(from, to int) PowerDensityScore {
			score := newPowerDensityScore(predicted[i][from:to], c.Measured[from:to])
			score.Target, score.Method, score.Simulated = c.Target, p.String(), c.Simulated
			return score
		}
		result, from := PowerDensityResult{Method: p.PowerDensityMethod, Score: score(0, len(s.rows)), Predicted: predicted[i]}, 0
		for _, f := range folds {
			result.Folds, from = append(result.Folds, score(from, from+len(f.test.rows))), from+len(f.test.rows)
		}
		c.Results = append(c.Results, result)
	}
	slices.SortStableFunc(c.Results, func(a, b PowerDensityResult) int { return cmp.Compare(a.Score.MAE, b.Score.MAE) })
	c.MAE = c.test("MAE", func(s PowerDensityScore) float64 { return s.MAE })
	c.MARE = c.test("MARE", func(s PowerDensityScore) float64 { return s.MARE })
	c.R2 = c.test("R²", func(s PowerDensityScore) float64 { return s.R2 })

	var left tally
	left.add("Records left out for want of an air density or of some method's prediction", concurrent-c.Results[0].Score.N)
	c.Notes = slices.Concat(c.Notes, remarks.notes, left.notes(), c.Results[0].Score.calmNotes())
	c.Warnings = append(c.Warnings, remarks.warnings...)
	return c, nil
}

func diazMethods() []PowerDensityMethod {
	var methods []PowerDensityMethod
	for _, route := range []Route{SeparateDensity, ConstantDensity, DirectPowerDensity} {
		for _, inputs := range []Inputs{Speeds, SpeedsAndDirections, SpeedsDirectionsAndDensities} {
			methods = append(methods,
				PowerDensityMethod{Route: route, Method: SVR{Inputs: inputs}},
				PowerDensityMethod{Route: route, Method: MultipleLinear{Inputs: inputs}})
		}
	}
	return methods
}

// crossValidatePlans returns each plan's predictions for the folds' test rows, end to end.
func crossValidatePlans(ctx context.Context, plans []routePlan, folds []fold) ([][]float64, report, error) {
	var distinct []subModel
	for _, p := range plans {
		for _, m := range p.subModels {
			if !slices.Contains(distinct, m) {
				distinct = append(distinct, m)
			}
		}
	}
	ctx, task := progress.Start(ctx, "Cross-validating power density", len(distinct)*len(folds))
	defer task.Finish()
	outcomes, reports := make([][]float64, len(distinct)*len(folds)), make([]report, len(distinct)*len(folds))
	err := parallel.For(ctx, len(outcomes), false, func(job int) error {
		f := folds[job%len(folds)]
		fit, result, err := distinct[job/len(folds)].run(ctx, f.train, f.test.rows)
		if err != nil {
			return fmt.Errorf("fold %d: %w", job%len(folds)+1, err)
		}
		fit.Dropped, fit.Selected = nil, false // it differs from fold to fold
		outcomes[job], reports[job] = result.speed, fit.describe()
		task.Add(1)
		return nil
	})
	if err != nil {
		return nil, report{}, err
	}

	var remarks report
	for _, r := range reports {
		remarks.include(r)
	}
	predicted := make([][]float64, len(plans))
	for i, p := range plans {
		for j, f := range folds {
			var parts [][]float64
			for _, m := range p.subModels {
				parts = append(parts, outcomes[slices.Index(distinct, m)*len(folds)+j])
			}
			predicted[i] = append(predicted[i], p.combine(f.train, parts)...)
		}
	}
	return predicted, remarks, nil
}

func (c *PowerDensityComparison) test(metric string, of func(PowerDensityScore) float64) Significance {
	s, n := Significance{Metric: metric, Simulated: c.Simulated}, len(c.Results)
	scores := make([][]float64, n)
	var pairs []float64
	for i, result := range c.Results {
		s.Methods, s.P, s.Adjusted = append(s.Methods, result.Score.Method), append(s.P, missing(n)), append(s.Adjusted, missing(n))
		for _, fold := range result.Folds {
			scores[i] = append(scores[i], of(fold))
		}
		for j := range i {
			pairs = append(pairs, significance.PairedPermutation(scores[i], scores[j]))
		}
	}
	adjusted, k := significance.BenjaminiHochberg(pairs), 0
	for i := range n {
		for j := range i {
			s.P[i][j], s.P[j][i], s.Adjusted[i][j], s.Adjusted[j][i] = pairs[k], pairs[k], adjusted[k], adjusted[k]
			k++
		}
	}
	return s
}

// Table ranks the methods, and says whether each one's MAE differs from the best's.
func (c *PowerDensityComparison) Table() *table.Table {
	t := &table.Table{
		Title: titled("Power density at "+c.Target+", by 10-fold cross-validation", c.Simulated),
		Columns: slices.Concat([]table.Column{{Name: "Rank"}, {Name: "Method"}, {Name: "Route"}}, powerDensityColumns(),
			[]table.Column{{Name: "p against the best", Format: "%.3f"}}),
		Notes: append(slices.Clone(c.Notes),
			"The folds are blocks of contiguous time. p is for MAE, by a paired permutation test with Benjamini-Hochberg's adjustment: at most 0.05 is significant."),
		Warnings: slices.Clone(c.Warnings),
	}
	for i, r := range c.Results {
		var p any
		if first := slices.Index(c.MAE.Methods, c.Results[0].Score.Method); i > 0 && first >= 0 {
			if own := slices.Index(c.MAE.Methods, r.Score.Method); own >= 0 {
				p = c.MAE.Adjusted[first][own]
			}
		}
		t.Rows = append(t.Rows, []any{i + 1, r.Method.learner().String(), r.Method.routeName(), r.Score.MAE, r.Score.MARE, r.Score.R2, r.Score.MeanRatio, p})
	}
	return t
}

// String returns the table as text.
func (c *PowerDensityComparison) String() string { return c.Table().String() }

// Table shows the adjusted p-value of each pair, below the diagonal.
func (s Significance) Table() *table.Table {
	t := &table.Table{
		Title:   titled("Adjusted p-values for differences in "+s.Metric, s.Simulated),
		Columns: []table.Column{{Name: "Rank"}, {Name: "Method"}},
	}
	significant := 0
	for i, name := range s.Methods {
		row := append([]any{i + 1, name}, make([]any, len(s.Methods)-1)...)
		for j, p := range s.Adjusted[i][:i] {
			if row[2+j] = p; p <= significanceLevel {
				significant++
			}
		}
		if t.Rows = append(t.Rows, row); i > 0 {
			t.Columns = append(t.Columns, table.Column{Name: fmt.Sprint(i), Format: "%.3f"})
		}
	}
	t.Notes = []string{fmt.Sprintf("%d of %s differ at a false discovery rate of 5%%.", significant, counted(len(s.Methods)*(len(s.Methods)-1)/2, "pair"))}
	return t
}

// String returns the table as text.
func (s Significance) String() string { return s.Table().String() }
