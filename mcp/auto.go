package mcp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/internal/breaks"
	"hindcast/mcp/internal/panel"
	"hindcast/mcp/internal/restore"
	"hindcast/mcp/internal/ridge"
)

// Auto is the method to use when in doubt. It is one ridge regression on all the
// references, with their directions, time lags, the hour and the season, shrunk
// as far as cross-validation within the campaign finds best. It then restores the
// spread of speeds that regression loses, so that energy comes out right too.
//
// It corrects steps and drift in a reference, fills a reference's gaps from the
// others, and predicts direction where the campaign measured it. One reference is
// enough. The model's table says what it chose.
type Auto struct {
	// TrustReferences takes the references as they are, without the test of Study.Consistency.
	TrustReferences bool
	// CopyDirection predicts speed only, and leaves the first reference's direction in the long term.
	CopyDirection bool
}

// String names the method and its settings.
func (m Auto) String() string {
	name := "auto"
	if m.TrustReferences {
		name += ", references trusted"
	}
	if m.CopyDirection {
		name += ", direction copied"
	}
	return name
}

func (Auto) traits() traits { return traits{manyReferences: true} }

// These limits bound the time of a fit.
const (
	mostInputs      = 8     // references in the regression
	mostFittedRows  = 30000 // of the campaign in the regression, and of the long term in the restoration
	sensitivityRows = 500
)

// autoFit is a trained Auto.
type autoFit struct {
	References []autoReference `json:"references"`
	Inputs     []panel.Input   `json:"inputs"`
	Terms      autoTerms       `json:"terms"`
	Weights    []float64       `json:"weights"`
	Restore    restore.Curve   `json:"restore"`
	Veer       *veerFit        `json:"veer"` // nil when direction is not predicted
	Notes      []string        `json:"notes"`
	Warnings   []string        `json:"warnings"`
}

// autoReference is what Auto found out about one reference.
type autoReference struct {
	Name        string            `json:"name"`
	Records     int               `json:"records"`
	Correlation float64           `json:"correlation"`
	Share       float64           `json:"share"`
	Changes     []ReferenceChange `json:"changes"`
}

func (m Auto) train(ctx context.Context, s *sample) (predictor, error) {
	fit := &autoFit{References: make([]autoReference, len(s.references))}
	stations := s.stations()
	if !m.TrustReferences {
		consistency, err := testConsistency(ctx, s.frame, stations)
		if err != nil {
			return nil, err
		}
		for i, verdict := range consistency.References {
			fit.References[i].Changes = shrunk(verdict.Changes)
			fit.Warnings = append(fit.Warnings, verdict.warnings("Auto corrects for that, so the long-term level leans on the other references.")...)
		}
		fit.correct(s.frame, stations)
	}
	overlaps := overlapsWith(s, stations)
	for i, overlap := range overlaps {
		r := &fit.References[i]
		r.Name, r.Records, r.Correlation = s.references[i].Name, overlap.n, overlap.correlation()
	}
	var err error
	if fit.Inputs, err = chooseInputs(s, stations, overlaps); err != nil {
		return nil, err
	}
	winds := panel.Fill(stations, fit.Inputs)
	s = s.where(winds.Covers)
	fit.noteInputs(s)
	if err := fit.trainSpeed(ctx, s, winds); err != nil {
		return nil, err
	}
	if !m.CopyDirection {
		if fit.Veer, err = trainVeer(ctx, s, winds); isUnfit(err) {
			fit.Notes = append(fit.Notes, fmt.Sprintf("Direction is not predicted: %v.", err))
		} else if err != nil {
			return nil, err
		}
	}
	return fit, nil
}

// shrunk returns the changes less what a sound station's own wandering could account
// for. A large one is undone almost in full, and one that was barely reported hardly at all.
func shrunk(changes []ReferenceChange) []ReferenceChange {
	changes = slices.Clone(changes)
	for i, change := range changes {
		size := math.Log1p(change.Size / 100)
		noise := breaks.Smallest*breaks.Smallest + change.Error*change.Error/1e4
		changes[i].Size = 100 * math.Expm1(size*max(1-noise/(size*size), 0))
	}
	return changes
}

// correct undoes the references' changes in stations.
func (a *autoFit) correct(f *frame, stations []panel.Station) {
	for i, reference := range a.References {
		stations[i].Speed = undoChanges(f, stations[i].Speed, reference.Changes)
	}
}

// overlapsWith returns the moments of each station and the target, all 0 where they never meet.
func overlapsWith(s *sample, stations []panel.Station) []moments {
	overlaps := make([]moments, len(stations))
	for i, station := range stations {
		x, y := validPairs(gather(station.Speed, s.rows), s.speed)
		if overlaps[i].n = len(x); len(x) >= fewestPairs && !isConstant(x) && !isConstant(y) {
			overlaps[i] = newMoments(x, y)
		}
	}
	return overlaps
}

// chooseInputs picks the best correlated of the references that saw enough of the
// campaign: a quarter as much as the one that saw most.
func chooseInputs(s *sample, stations []panel.Station, overlaps []moments) ([]panel.Input, error) {
	var chosen []int
	longest := 0
	for i, overlap := range overlaps {
		if overlap.varX > 0 {
			chosen, longest = append(chosen, i), max(longest, overlap.n)
		}
	}
	if chosen == nil {
		_, _, err := s.only(0).pairsAbove(0)
		return nil, cmp.Or(err, unfit("no reference varies over the campaign"))
	}
	clarity := func(i int) float64 { return panel.Clarity(overlaps[i].correlation()) }
	chosen = slices.DeleteFunc(chosen, func(i int) bool { return 4*overlaps[i].n < longest })
	slices.SortStableFunc(chosen, func(a, b int) int { return cmp.Compare(clarity(b), clarity(a)) })
	chosen = chosen[:min(len(chosen), mostInputs)]
	slices.Sort(chosen)

	total := 0.0
	for _, i := range chosen {
		total += clarity(i)
	}
	inputs := make([]panel.Input, len(chosen))
	for j, i := range chosen {
		inputs[j] = panel.NewInput(stations, i, clarity(i)/total)
	}
	return inputs, nil
}

func (a *autoFit) noteInputs(s *sample) {
	var spare []string
	for i, reference := range s.references {
		if !slices.ContainsFunc(a.Inputs, func(input panel.Input) bool { return input.Station == i }) {
			spare = append(spare, reference.Name)
		}
	}
	if spare != nil {
		a.Notes = append(a.Notes, fmt.Sprintf("Used only to fill gaps and to test the others: %s. The regression takes the %d best correlated references that vary over enough of the campaign.",
			strings.Join(spare, ", "), mostInputs))
	}
}

// spreadOut returns at most limit of the values, evenly spaced.
func spreadOut[T any](values []T, limit int) []T {
	if len(values) <= limit {
		return values
	}
	picked := make([]T, limit)
	for k := range picked {
		picked[k] = values[int64(k)*int64(len(values))/int64(limit)]
	}
	return picked
}

func (a *autoFit) trainSpeed(ctx context.Context, s *sample, winds *panel.Panel) error {
	a.Terms = chooseTerms(s, winds)
	design := newAutoDesign(s.frame, winds, a.Inputs, a.Terms)
	rows, speeds := spreadOut(s.rows, mostFittedRows), spreadOut(s.speed, mostFittedRows)
	groups := design.groups(rows[0])
	solution, err := ridge.Solve(ctx, ridge.Problem{Rows: len(rows), Groups: groups, Targets: 1, Row: func(k int, values []float64) {
		values[copy(values, design.at(rows[k]))] = speeds[k]
	}})
	if err != nil {
		return err
	}
	a.Weights = solution.Weights[0]

	campaign, err := design.regress(ctx, a.Weights, s.rows)
	if err != nil {
		return err
	}
	covered := slices.DeleteFunc(s.allRows(), func(row int) bool { return !winds.Covers(row) })
	longTerm, err := design.regress(ctx, a.Weights, spreadOut(covered, mostFittedRows))
	if err != nil {
		return err
	}
	a.Restore = restore.Fit(campaign, s.speed, longTerm)
	a.noteRegression(s, groups, solution)
	return a.measureShares(ctx, design, spreadOut(rows, sensitivityRows))
}

// measureShares finds each input's part in the response to a rise of 1% in every input.
func (a *autoFit) measureShares(ctx context.Context, design *autoDesign, rows []int) error {
	base, err := design.regress(ctx, a.Weights, rows)
	if err != nil {
		return err
	}
	responses := make([]float64, len(a.Inputs))
	for j := range a.Inputs {
		design.gain[j] = 1.01
		raised, err := design.regress(ctx, a.Weights, rows)
		if err != nil {
			return err
		}
		design.gain[j], responses[j] = 1, floats.Sum(raised)-floats.Sum(base)
	}
	if total := floats.Sum(responses); total != 0 {
		for j, input := range a.Inputs {
			a.References[input.Station].Share = responses[j] / total
		}
	}
	return nil
}

func (a *autoFit) noteRegression(s *sample, groups []int, solution ridge.Solution) {
	var penalties []string
	for group, name := range autoGroupNames {
		if group != ridge.Free && slices.Contains(groups, group) {
			penalties = append(penalties, fmt.Sprintf("%s %.7g", name, solution.Penalties[group]))
		}
	}
	a.Notes = append(a.Notes,
		"A reference's share is its part in the predicted level.",
		fmt.Sprintf("Ridge penalties on %d terms, chosen by holding out each of %d blocks of the campaign (the higher, the less a group counts): %s.",
			len(groups), min(ridge.Blocks, len(s.rows)), strings.Join(penalties, ", ")),
		fmt.Sprintf("RMSE on those blocks, before the spread of speeds is restored: %.3f m/s.", solution.Error))
	if len(s.rows) > mostFittedRows {
		a.Notes = append(a.Notes, fmt.Sprintf("The regression takes %d evenly spaced records of the %d. All of them set its level and spread.", mostFittedRows, len(s.rows)))
	}
	if !a.Terms.Season {
		a.Notes = append(a.Notes, "The campaign does not go round the year, so the model has no seasonal terms.")
	}
}

func (a *autoFit) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	stations := f.stations()
	a.correct(f, stations)
	winds := panel.Fill(stations, a.Inputs)
	speed, err := newAutoDesign(f, winds, a.Inputs, a.Terms).regress(ctx, a.Weights, rows)
	if err != nil {
		return prediction{}, err
	}
	result := prediction{speed: speed}
	filled, undirected := 0, 0
	for k, row := range rows {
		if math.IsNaN(speed[k]) {
			continue
		}
		speed[k] = a.Restore.At(speed[k])
		if winds.Filled[row] {
			filled++
		}
		if winds.Common[row] == 0 {
			undirected++
		}
	}
	result.counts.add("Records in which other references stood in for a missing one", filled)
	result.counts.add("Records with no direction at any reference", undirected)
	if a.Veer != nil {
		result.direction, err = a.Veer.directions(ctx, f, winds, rows, speed)
	}
	return result, err
}

func (a *autoFit) describe() report {
	r := report{notes: slices.Clone(a.Notes), warnings: slices.Clone(a.Warnings)}
	for _, reference := range a.References {
		r.parts = append(r.parts, Part{Reference: reference.Name, Records: reference.Records, Parameters: []Parameter{
			{Name: "correlation", Value: reference.Correlation},
			{Name: "share", Value: reference.Share},
		}})
	}
	if a.Veer != nil {
		r.notes = append(r.notes, a.Veer.note())
	}
	return r
}

func (*autoFit) kind() string { return "auto" }
