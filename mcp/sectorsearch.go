package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
	"hindcast/mcp/progress"
	"hindcast/mcp/table"
	"hindcast/mcp/windfarm"
)

const maxSectorCounts = 16

// SectorSearch holds the settings of scenario II in Zhang et al. (2013): each method in
// several numbers of sectors, as a Hybrid and on the first reference alone, over several
// correlation periods. With ByTarget set, the zero value is the paper's study.
type SectorSearch struct {
	// Methods are fitted in each sector. The default is Linear, VarianceRatio, ANN and SVR.
	Methods []Method
	// Sectors are the numbers of sectors to try. The default is 4, 8, 16 and 32.
	Sectors []int
	// Hours are the lengths of the correlation periods. The default is 2,000 to 11,500 in steps of 500.
	Hours []int
	// ByTarget bins by the target's own direction, as the paper does. Outside the campaign that
	// exists only in a back-test. By default each reference is binned by its own.
	ByTarget bool
	// Weighting is the rule for the hybrid's weights. The default is the paper's.
	Weighting Weighting
	// Weights, in place of Weighting, gives each reference its own.
	Weights []float64
	// Plants are those whose power is scored. The default is nine GE 1.5 XLE, and nine GE 2.5 XL.
	Plants []windfarm.Plant
}

// SectorResult is the outcome of Study.SearchSectors.
type SectorResult struct {
	Backtest
	// Cases go by number of sectors, then by method, with the hybrid before the single reference.
	Cases []SectorCase
}

// SectorCase is one method in one number of sectors, and how it did.
type SectorCase struct {
	Sectors int    // their number
	Method  string // the name of the method within each
	Hybrid  bool   // whether it uses every reference, or only the first
	PeriodScores
	// Predicted is the test period as predicted from the longest correlation period.
	// Its directions are the measured ones.
	Predicted *met.Series
}

// SearchSectors is a back-test, so the study's Target is the site's whole record. Each
// correlation period is its first so many hours, and every score is on the records after
// the longest at which the first reference has a speed.
func (study Study) SearchSectors(ctx context.Context, search SectorSearch) (*SectorResult, error) {
	methods, userCode, err := searchMethods(search.Methods)
	if err != nil {
		return nil, err
	}
	hybrid, counts := Hybrid{Weighting: search.Weighting, Weights: search.Weights}, search.Sectors
	if _, err := hybrid.frozen(); err != nil {
		return nil, err
	}
	if len(counts) == 0 {
		counts = []int{4, 8, 16, 32}
	} else if len(counts) > maxSectorCounts {
		return nil, fmt.Errorf("a search takes at most %d numbers of Sectors, not %d", maxSectorCounts, len(counts))
	}
	if err := errors.Join(checkSectors(slices.Min(counts)), checkSectors(slices.Max(counts))); err != nil {
		return nil, err
	}
	s, err := study.sample()
	if err != nil {
		return nil, err
	}
	b, err := newBacktest(s, search.Hours)
	if err != nil {
		return nil, err
	}
	if b.test = b.test.where(s.withReferences(0).covers); len(b.test.rows) < fewestConcurrent {
		return nil, fmt.Errorf("the first reference, %s, has too few records after the longest correlation period", s.references[0].Name)
	}
	plants, err := newPlantMeter(ctx, search.Plants, b.test)
	if err != nil {
		return nil, err
	}

	r := sectorRun{backtest: b, scorer: newScorer(b.test, plants), userCode: userCode, hybrid: hybrid}
	results := &SectorResult{Backtest: b.describe(plants)}
	results.Warnings = append(results.Warnings, study.diagnose(ctx, s)...)
	results.Notes = append(results.Notes, fmt.Sprintf("The single reference is %s.", s.references[0].Name),
		fmt.Sprintf("A sector with fewer than %d records, and a record without a direction, take the all-direction fit.", defaultSectorRecords))
	var by *met.Series
	binned := s.references
	if search.ByTarget {
		if s.direction == nil {
			return nil, fmt.Errorf("%s has no directions to bin by", s.site.Name)
		}
		by = s.target()
		binned = []*met.Series{by}
		results.Warnings = append(results.Warnings, "Records are binned by the target's own direction, which outside the campaign exists only in a back-test.")
	} else {
		results.Notes = append(results.Notes, "Each reference is binned by its own direction.")
	}
	for _, n := range counts {
		for _, series := range binned {
			if warning := met.SectorWarning(series.Direction, n); warning != "" {
				results.Warnings = appendNew(results.Warnings, warning)
			}
		}
		for _, method := range methods {
			r.methods = append(r.methods, Sectors{N: n, Method: method, By: by})
			for _, hybrid := range []bool{true, false} {
				results.Cases = append(results.Cases, SectorCase{Sectors: n, Method: method.String(), Hybrid: hybrid, PeriodScores: r.scorer.blank(len(b.hours))})
			}
		}
	}

	jobs := len(r.methods) * len(b.hours)
	ctx, task := progress.Start(ctx, "Searching sectors", jobs)
	defer task.Finish()
	err = parallel.For(ctx, jobs, userCode, func(job int) error {
		i, period := job%len(r.methods), job/len(r.methods)
		if err := r.score(ctx, r.methods[i], period, &results.Cases[2*i], &results.Cases[2*i+1]); err != nil {
			return fmt.Errorf("in the first %d hours: %w", b.hours[period], err)
		}
		task.Add(1)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return results, nil
}

// sectorRun is a checked SectorSearch on a study's records.
type sectorRun struct {
	*backtest
	scorer   *scorer
	methods  []Method
	userCode bool
	hybrid   Hybrid
}

func (r sectorRun) score(ctx context.Context, method Method, period int, hybrid, single *SectorCase) error {
	fits, err := trainComponents(ctx, r.campaign(period), []Method{method}, r.userCode, r.hybrid)
	if err != nil {
		return err
	}
	terms, err := fits.terms(ctx, r.test.frame, r.test.rows, nil)
	if err != nil {
		return err
	}
	for _, term := range terms[1:] {
		floats.Add(terms[0], term)
	}
	alone, err := fits.speeds(ctx, 0, r.test.frame, r.test.rows)
	if err != nil {
		return err
	}
	for c, speeds := range map[*SectorCase][]float64{hybrid: terms[0], single: alone} {
		r.scorer.score(c.PeriodScores, period, speeds)
		if period == len(r.hours)-1 {
			c.Predicted = r.testSeries(speeds)
			c.Predicted.Predicted = make([]bool, c.Predicted.Len())
			for row, speed := range c.Predicted.Speed {
				c.Predicted.Predicted[row] = !math.IsNaN(speed)
			}
		}
	}
	return nil
}

// Table shows each case's metrics, as means over the correlation periods.
func (r *SectorResult) Table() *table.Table {
	t := &table.Table{
		Title: titled(fmt.Sprintf("Sectors at %s, as means over %s", r.Target, counted(len(r.Hours), "correlation period")), r.Simulated),
		Columns: []table.Column{
			{Name: "Sectors"}, {Name: "Method"}, {Name: "References"}, {Name: "Mean ratio", Format: "%.4f"},
			{Name: "Variance ratio", Format: "%.3f"}, {Name: "RMSE", Unit: "m/s", Format: "%.4f"},
		},
		Notes: slices.Clone(r.Notes), Warnings: slices.Clone(r.Warnings),
	}
	for _, plant := range r.Plants {
		t.Columns = append(t.Columns, table.Column{Name: "Power ratio, " + plant, Format: "%.3f"})
	}
	for _, c := range r.Cases {
		row := []any{c.Sectors, c.Method, "single", stat.Mean(c.MeanRatio, nil), stat.Mean(c.VarianceRatio, nil), stat.Mean(c.RMSE, nil)}
		if c.Hybrid {
			row[2] = "hybrid"
		}
		for plant, power := range c.Power {
			row = append(row, quotient(stat.Mean(power, nil), r.MeasuredPower[plant]))
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// String returns the table as text.
func (r *SectorResult) String() string { return r.Table().String() }
