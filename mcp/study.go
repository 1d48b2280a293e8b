// Package mcp estimates the long-term wind at a site that was measured briefly,
// from reference stations with long records: measure, correlate, predict.
//
// A Study names the target and the references. Its Fit method takes any Method
// and returns a Model, which gives the long-term series and scores itself on
// records that it has not seen:
//
//	study := mcp.Study{Target: site.Years(2011, 2011), References: neighbours}
//	model, err := study.Fit(ctx, mcp.Sectors{Method: mcp.VarianceRatio{}})
//	...
//	score, err := model.Evaluate(site)
package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/table"
)

// fewestConcurrent is the least overlap between a target and a reference that is worth a fit.
const fewestConcurrent = 10

// Study names the site to predict and the stations to predict it from.
// Series of different steps are averaged to the coarsest.
type Study struct {
	// Target is the short record at the site: the campaign.
	Target *met.Series
	// References are long records that overlap it. A method that takes one
	// reference uses the first.
	References []*met.Series
}

// Fit trains method on the records that the target shares with the references,
// at least 10, and predicts the references' whole record. The model keeps its
// own copy of the data, so it never changes.
func (study Study) Fit(ctx context.Context, method Method) (*Model, error) {
	method, err := freeze(method)
	if err != nil {
		return nil, err
	}
	if err := study.validate(); err != nil {
		return nil, err
	}
	study = study.clone()
	used := study
	if !method.traits().manyReferences {
		used = study.first()
	}
	s, err := used.align()
	if err != nil {
		return nil, err
	}

	fit, err := train(ctx, method, s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", method, err)
	}
	model := &Model{
		name: method.String(), method: method, study: study,
		frame: s.frame, training: s, campaign: s.target(),
		notes: append(s.provenance(), study.unusedReferences(s)...), warnings: used.diagnose(ctx, s),
	}
	if !slices.ContainsFunc(s.references, func(reference *met.Series) bool { return reference.Count() > len(s.rows)*11/10 }) {
		model.notes = append(model.notes, "The references reach little beyond the campaign, so the prediction is not a long-term one.")
	}
	return model.with(ctx, fit)
}

// Table shows each station's period, and how many records each reference shares with the target.
func (study Study) Table() *table.Table {
	s, err := study.sample()
	if err != nil {
		return &table.Table{Title: "Study", Warnings: []string{err.Error()}}
	}
	t := &table.Table{
		Title: titled("Study: "+s.site.Name, s.simulated),
		Columns: []table.Column{
			{Name: "Station"}, {Name: "Role"}, {Name: "Period"}, {Name: "Mean speed", Unit: "m/s", Format: "%.2f"},
			{Name: "Concurrent records"}, {Name: "Correlation", Format: "%.3f"},
		},
		Rows:  [][]any{{s.site.Name, "target", study.Target.Grid().String(), study.Target.Mean(), len(s.rows), nil}},
		Notes: slices.Clone(s.notes),
	}
	for i, reference := range study.References {
		m := newMoments(validPairs(gather(s.references[i].Speed, s.rows), s.speed))
		t.Rows = append(t.Rows, []any{s.references[i].Name, "reference", reference.Grid().String(), reference.Mean(), int(m.n), m.correlation()})
	}
	return t
}

// String returns the table as text.
func (study Study) String() string { return study.Table().String() }

func (study Study) unusedReferences(s *sample) []string {
	if len(s.references) == len(study.References) {
		return nil
	}
	return []string{fmt.Sprintf("This method takes one reference, so it used the first of the %d, %s.", len(study.References), s.references[0].Name)}
}

func (study Study) validate() error {
	if study.Target == nil {
		return errors.New("the study's Target is nil")
	}
	if err := study.Target.Validate(); err != nil {
		return fmt.Errorf("the study's Target: %w", err)
	}
	if len(study.References) == 0 {
		return errors.New("the study has no References")
	}
	return validateReferences(study.References)
}

func validateReferences(references []*met.Series) error {
	for i, reference := range references {
		if err := reference.Validate(); err != nil {
			return fmt.Errorf("reference %d of %d: %w", i+1, len(references), err)
		}
	}
	return nil
}

func (study Study) clone() Study {
	clone := Study{Target: study.Target.Clone()}
	for _, reference := range study.References {
		clone.References = append(clone.References, reference.Clone())
	}
	return clone
}

// first returns the study with its first reference alone.
func (study Study) first() Study {
	study.References = study.References[:min(1, len(study.References))]
	return study
}

// sample validates and aligns the study. The result may share memory with the user's series.
func (study Study) sample() (*sample, error) {
	if err := study.validate(); err != nil {
		return nil, err
	}
	return study.align()
}

func (study Study) align() (*sample, error) {
	grid, err := met.CommonGrid(append([]*met.Series{study.Target}, study.References...)...)
	if err != nil {
		return nil, err
	}
	site := study.Target.Site
	site.Name = cmp.Or(site.Name, "the target")
	f, err := newFrame(site, study.References, grid)
	if err != nil {
		return nil, err
	}
	target, err := onGrid(withoutCalmPlaceholders(study.Target), spanning(grid, study.Target))
	if err != nil {
		return nil, err
	}
	f.simulated = f.simulated || target.Simulated
	f.noteAveraging(site.Name, study.Target, target)

	s := newSample(f, target)
	if len(s.rows) < fewestConcurrent {
		periods := []string{recordOf(site.Name, study.Target)}
		for i, reference := range study.References {
			periods = append(periods, recordOf(f.references[i].Name, reference))
		}
		return nil, fmt.Errorf("too little overlap: %s, and a fit needs at least %d. %s",
			counted(len(s.rows), "concurrent record"), fewestConcurrent, strings.Join(periods, "; "))
	}
	return s, nil
}

// newFrame puts references on the intervals of anchor, over the period that they span together.
func newFrame(site met.Site, references []*met.Series, anchor met.Grid) (*frame, error) {
	grid := spanning(anchor, references...)
	f := &frame{start: grid.Start, step: grid.Step, length: grid.Len, site: site}
	for i, reference := range references {
		aligned, err := onGrid(withoutCalmPlaceholders(reference), grid)
		if err != nil {
			return nil, err
		}
		named := *aligned
		named.Name = cmp.Or(named.Name, fmt.Sprintf("reference %d", i+1))
		f.references = append(f.references, &named)
		f.simulated = f.simulated || named.Simulated
		f.noteAveraging(named.Name, reference, aligned)
	}
	return f, nil
}

func (f *frame) noteAveraging(name string, original, aligned *met.Series) {
	for _, note := range averagingNotes(original, aligned) {
		f.notes = append(f.notes, name+": "+note)
	}
}

// averagingNotes returns the notes that a series gained on its way to another grid.
func averagingNotes(original, aligned *met.Series) []string {
	return aligned.Notes[min(len(original.Notes), len(aligned.Notes)):]
}

// spanning returns the shortest run of anchor's intervals, continued either way, that holds all the series.
func spanning(anchor met.Grid, series ...*met.Series) met.Grid {
	from, to := series[0].Start, series[0].End()
	for _, s := range series[1:] {
		if s.Start.Before(from) {
			from = s.Start
		}
		if s.End().After(to) {
			to = s.End()
		}
	}
	lead := (from.Sub(anchor.Start)%anchor.Step + anchor.Step) % anchor.Step
	start := from.Add(-lead).UTC()
	return met.Grid{Start: start, Step: anchor.Step, Len: int((to.Sub(start)-1)/anchor.Step) + 1}
}

// onGrid returns s itself when it is on the grid already.
func onGrid(s *met.Series, grid met.Grid) (*met.Series, error) {
	if s.Grid().Equal(grid) {
		return s, nil
	}
	return met.Averaging{}.OnGrid(s, grid)
}

// withoutCalmPlaceholders blanks the direction of calms where most are written as north,
// which is how loggers fill the column. Otherwise they are speeds rounded to 0, whose direction is real.
func withoutCalmPlaceholders(s *met.Series) *met.Series {
	var northerly []int
	others := 0
	for row, direction := range s.Direction {
		switch {
		case s.Speed[row] != 0 || math.IsNaN(direction):
		case direction == 0 || direction == 360:
			northerly = append(northerly, row)
		default:
			others++
		}
	}
	if len(northerly) <= others {
		return s
	}
	blanked := *s
	blanked.Direction = slices.Clone(s.Direction)
	for _, row := range northerly {
		blanked.Direction[row] = math.NaN()
	}
	return &blanked
}

func recordOf(name string, s *met.Series) string {
	return fmt.Sprintf("%s has %s from %s", name, counted(s.Count(), "speed"), s.Grid())
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// interval writes a duration in its largest whole unit, such as "10 min".
func interval(d time.Duration) string {
	switch {
	case d%(24*time.Hour) == 0:
		return fmt.Sprintf("%d d", d/(24*time.Hour))
	case d%time.Hour == 0:
		return fmt.Sprintf("%d h", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%d min", d/time.Minute)
	}
	return d.String()
}

// titled marks a table's title when its data are simulated.
func titled(title string, simulated bool) string {
	if simulated {
		return title + " (simulated)"
	}
	return title
}
