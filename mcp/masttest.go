package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
	"hindcast/mcp/progress"
	"hindcast/mcp/table"
	"hindcast/mcp/windfarm"
)

const (
	sixMonths = hoursInYear / 2 * time.Hour
	// leBlancR2 is the squared correlation that every pair in the paper exceeds.
	leBlancR2 = 0.9
)

// MastTest is LeBlanc's protocol for comparing methods between masts. For each
// pair, the first half of the concurrent records trains every method by sector,
// and the second half scores it.
type MastTest struct {
	// Pairs each name a Target and, first in References, the mast to predict it from.
	// The paper's have 10-minute records; any step works.
	Pairs []Study
	// Sectors is the number of direction sectors. The default is 12; 1 ignores direction.
	Sectors int
	// Turbine gives the energy, with the speeds taken as those at the hub. The default is the GE 1.5 XLE.
	Turbine *windfarm.Turbine
}

// MastScores are LeBlanc's four scores. Bins are centred on whole m/s.
type MastScores struct {
	MAE                 float64 // mean absolute error, record by record, m/s
	FrequencyDifference float64 // sum over the bins of |predicted − measured share|, from 0 to 2
	EnergyDifference    float64 // the same sum weighted by each bin's power, over the measured energy
	EnergyBias          float64 // predicted energy over measured − 1, record by record
}

// MastCase is one method's result on one pair.
type MastCase struct {
	Pair       int           // its place in MastTest.Pairs
	Target     string        // the predicted mast's name
	Reference  string        // the other's
	Method     string        // the method's name
	Records    int           // concurrent records, in both halves
	Overlap    time.Duration // the time that they add up to
	R2         float64       // the squared correlation of the masts' speeds
	MastScores               // on the second half
}

// MastGroup is one method's mean result over the pairs with a like overlap.
type MastGroup struct {
	Overlap    string // "under 6 months" or "6 months or more"
	Method     string // the method's name
	Pairs      int    // how many there are
	MastScores        // their means
}

// MastResult is the outcome of a MastTest.
type MastResult struct {
	Groups    []MastGroup // by overlap, then method
	Cases     []MastCase  // by pair, then method: for error against record count
	Simulated bool        // whether any of the data are simulated
	Notes     []string    // what was used
	Warnings  []string    // what may make the result misleading
}

// Run tests the methods, which it puts inside Sectors itself. Without methods it
// takes the paper's: Linear and Orthogonal, each also through the origin,
// VarianceRatio, VerticalSlice and NonlinearMoments.
func (t MastTest) Run(ctx context.Context, methods ...Method) (*MastResult, error) {
	if len(t.Pairs) == 0 {
		return nil, errors.New("the MastTest has no Pairs")
	}
	t.Sectors = cmp.Or(t.Sectors, defaultSectors)
	var err error
	t.Turbine, err = turbineOrDefault(t.Turbine)
	if err := errors.Join(err, checkSectors(t.Sectors)); err != nil {
		return nil, err
	}
	if len(methods) == 0 {
		methods = []Method{
			Linear{}, Linear{ThroughOrigin: true}, Orthogonal{}, Orthogonal{ThroughOrigin: true},
			VarianceRatio{}, VerticalSlice{}, NonlinearMoments{},
		}
	}
	methods, needs, err := freezeEach(methods)
	if err != nil {
		return nil, err
	}

	result := &MastResult{Cases: make([]MastCase, len(t.Pairs)*len(methods))}
	result.Notes = append([]string{
		fmt.Sprintf("The first half of each pair's records trains in %s, and the second half is scored.", counted(t.Sectors, "sector")),
		fmt.Sprintf("Energy is that of the %s, with the speeds taken as those at the hub.", t.Turbine.Name),
	}, curveNotes(t.Turbine)...)
	ctx, task := progress.Start(ctx, "Mast pairs", len(result.Cases))
	defer task.Finish()
	weak := 0
	for pair, study := range t.Pairs {
		s, err := study.first().sample()
		if err != nil {
			return nil, fmt.Errorf("pair %d of %d: %w", pair+1, len(t.Pairs), err)
		}
		halves, err := s.folds(2)
		if err != nil {
			return nil, err
		}
		shared := MastCase{
			Pair: pair, Target: s.site.Name, Reference: s.references[0].Name,
			Records: len(s.rows), Overlap: time.Duration(len(s.rows)) * s.step, R2: math.Pow(newMoments(s.pairs()).correlation(), 2),
		}
		err = parallel.For(ctx, len(methods), needs.userCode, func(i int) (err error) {
			c := &result.Cases[pair*len(methods)+i]
			*c = shared
			c.Method = methods[i].String()
			if c.MastScores, err = t.score(ctx, methods[i], halves[1]); err != nil {
				return fmt.Errorf("pair %d of %d, %s: %w", pair+1, len(t.Pairs), c.Method, err)
			}
			task.Add(1)
			return nil
		})
		if err != nil {
			return nil, err
		}
		result.Simulated = result.Simulated || s.simulated
		result.Notes = appendNew(result.Notes, s.notes...)
		if shared.R2 <= leBlancR2 {
			weak++
		}
	}
	if weak > 0 {
		result.Warnings = []string{fmt.Sprintf("The paper takes only pairs with R² above %g. Of these %d, %d fall short.", leBlancR2, len(t.Pairs), weak)}
	}
	result.group(len(methods))
	return result, nil
}

func (t MastTest) score(ctx context.Context, method Method, half fold) (MastScores, error) {
	if t.Sectors > 1 {
		method = Sectors{N: t.Sectors, Method: method}
	} else {
		method = withoutDefaultSectors(method)
	}
	speeds, err := half.predict(ctx, method)
	if err != nil {
		return MastScores{}, err
	}
	predicted, measured := validPairs(speeds, half.test.speed)
	var histograms [2]*met.Histogram
	for i, speeds := range [][]float64{predicted, measured} {
		if histograms[i], err = met.NewHistogram(speeds); err != nil {
			return MastScores{}, err
		}
	}
	scores := MastScores{EnergyBias: quotient(meanTurbinePower(t.Turbine, predicted, 1), meanTurbinePower(t.Turbine, measured, 1)) - 1}
	for k := range predicted {
		scores.MAE += math.Abs(predicted[k]-measured[k]) / float64(len(predicted))
	}
	var difference, energy float64
	for bin, share := range pairedShares(histograms[0], histograms[1]) {
		gap, power := math.Abs(share[0]-share[1]), t.Turbine.Power(float64(bin))
		scores.FrequencyDifference += gap
		difference, energy = difference+gap*power, energy+share[1]*power
	}
	scores.EnergyDifference = quotient(difference, energy)
	return scores, nil
}

func (r *MastResult) group(methods int) {
	for _, short := range []bool{true, false} {
		for method := range methods {
			group := MastGroup{Overlap: "6 months or more", Method: r.Cases[method].Method}
			if short {
				group.Overlap = "under 6 months"
			}
			for pair := range slices.Chunk(r.Cases, methods) {
				if c := pair[method]; (c.Overlap < sixMonths) == short {
					group.Pairs++
					group.MastScores.moveTowards(c.MastScores, 1/float64(group.Pairs))
				}
			}
			if group.Pairs > 0 {
				r.Groups = append(r.Groups, group)
			}
		}
	}
}

// moveTowards is one step of a running mean.
func (s *MastScores) moveTowards(other MastScores, share float64) {
	s.MAE += share * (other.MAE - s.MAE)
	s.FrequencyDifference += share * (other.FrequencyDifference - s.FrequencyDifference)
	s.EnergyDifference += share * (other.EnergyDifference - s.EnergyDifference)
	s.EnergyBias += share * (other.EnergyBias - s.EnergyBias)
}

func (s MastScores) row(first ...any) []any {
	return append(first, s.MAE, 100*s.FrequencyDifference, 100*s.EnergyDifference, 100*s.EnergyBias)
}

func (r *MastResult) newTable(title string, first ...table.Column) *table.Table {
	return &table.Table{
		Title: titled(title, r.Simulated),
		Columns: append(first,
			table.Column{Name: "MAE", Unit: "m/s", Format: "%.3f"}, table.Column{Name: "Frequency difference", Unit: "%", Format: "%.2f"},
			table.Column{Name: "Energy difference", Unit: "%", Format: "%.2f"}, table.Column{Name: "Energy bias", Unit: "%", Format: "%.2f"}),
		Notes: slices.Clone(r.Notes), Warnings: slices.Clone(r.Warnings),
	}
}

// Table shows each method's mean scores, by length of overlap.
func (r *MastResult) Table() *table.Table {
	t := r.newTable("Mast-to-mast test", table.Column{Name: "Overlap"}, table.Column{Name: "Method"}, table.Column{Name: "Pairs"})
	for _, g := range r.Groups {
		t.Rows = append(t.Rows, g.row(g.Overlap, g.Method, g.Pairs))
	}
	return t
}

// CaseTable shows every method's scores on every pair.
func (r *MastResult) CaseTable() *table.Table {
	t := r.newTable("Mast-to-mast test, by pair", table.Column{Name: "Target"}, table.Column{Name: "Reference"},
		table.Column{Name: "Records"}, table.Column{Name: "R²", Format: "%.3f"}, table.Column{Name: "Method"})
	for _, c := range r.Cases {
		t.Rows = append(t.Rows, c.row(c.Target, c.Reference, c.Records, c.R2, c.Method))
	}
	return t
}

// String returns the table as text.
func (r *MastResult) String() string { return r.Table().String() }
