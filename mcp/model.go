package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/table"
)

// Model is a fitted method with its long-term prediction. It comes from
// Study.Fit or LoadModel, never changes, and is safe for concurrent use.
type Model struct {
	name   string
	method Method // nil for a loaded model
	study  Study  // a private copy with all the references; empty for a loaded model

	frame    *frame      // the references that the fit reads
	training *sample     // for a loaded model, the part of the campaign that the frame covers
	campaign *met.Series // the target, missing outside the training rows

	fit      predictor
	longTerm prediction // at every row of the frame

	notes, warnings []string // about the data; the fit adds its own
}

var errNoModel = errors.New("the model is empty: make one with Study.Fit")

func (m *Model) empty() bool { return m == nil || m.fit == nil }

// with returns the model with fit in place of its own. Predicting here, once,
// keeps a user's function from changing the model by changing its own state.
func (m *Model) with(ctx context.Context, fit predictor) (*Model, error) {
	longTerm, err := predict(ctx, fit, m.frame, m.frame.allRows())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	if !hasValue(longTerm.speed) {
		return nil, fmt.Errorf("%s predicts no finite speed from these references", m.name)
	}
	fitted := *m
	fitted.fit, fitted.longTerm = fit, longTerm
	return &fitted, nil
}

// Name returns the name of the method and its settings.
func (m *Model) Name() string {
	if m.empty() {
		return ""
	}
	return m.name
}

// LongTerm returns the prediction over the references' whole record, the
// concurrent period included. Unless the method predicts direction, the series
// carries the first reference's. See Splice to put measured values in.
func (m *Model) LongTerm() *met.Series {
	if m.empty() {
		return &met.Series{Notes: []string{errNoModel.Error()}}
	}
	return m.series(m.frame, m.longTerm)
}

func (m *Model) series(f *frame, p prediction) *met.Series {
	s := &met.Series{
		Site: f.site, Start: f.start, Step: f.step, Simulated: f.simulated,
		Speed: slices.Clone(p.speed), Direction: slices.Clone(p.direction), Predicted: make([]bool, f.length),
		Notes: []string{fmt.Sprintf("Predicted by %s.", m.name)},
	}
	for row, speed := range s.Speed {
		s.Predicted[row] = !math.IsNaN(speed)
	}
	if first := f.references[0]; s.Direction == nil && first.Direction != nil {
		s.Direction = slices.Clone(first.Direction)
		s.Notes = append(s.Notes, fmt.Sprintf("Directions are copied from %s, not predicted.", first.Name))
	}
	s.Notes = append(s.Notes, p.counts.notes()...)
	for _, warning := range m.Warnings() {
		s.Notes = append(s.Notes, "The model warns: "+warning)
	}
	return s
}

// Splice returns the long-term series with the measured values wherever there
// are any, over both periods. Its Predicted column flags the other rows.
func (m *Model) Splice(measured *met.Series) (*met.Series, error) {
	if m.empty() {
		return nil, errNoModel
	}
	if err := measured.Validate(); err != nil {
		return nil, fmt.Errorf("the measured series: %w", err)
	}
	predicted := m.LongTerm()
	grid := spanning(m.frame.grid(), predicted, measured)
	observed, err := met.Averaging{}.OnGrid(measured, grid)
	if err != nil {
		return nil, err
	}
	spliced, err := onGrid(predicted, grid)
	if err != nil {
		return nil, err
	}
	if spliced.Direction == nil && observed.Direction != nil {
		spliced.Direction = missing(grid.Len)
	}
	count := 0
	for row, speed := range observed.Speed {
		if math.IsNaN(speed) || observed.Predicted != nil && observed.Predicted[row] {
			continue
		}
		spliced.Speed[row], spliced.Predicted[row] = speed, false
		if observed.Direction != nil {
			spliced.Direction[row] = observed.Direction[row]
		}
		count++
	}
	spliced.Temperature, spliced.Pressure, spliced.Humidity = observed.Temperature, observed.Pressure, observed.Humidity
	spliced.Simulated = spliced.Simulated || observed.Simulated
	spliced.Notes = append(spliced.Notes, fmt.Sprintf("Spliced in %s.", counted(count, "measured record")))
	spliced.Notes = slices.Concat(spliced.Notes, averagingNotes(measured, observed), m.otherSite(measured))
	return spliced, nil
}

// otherSite remarks on a measured series that does not bear the target's name.
func (m *Model) otherSite(measured *met.Series) []string {
	if measured.Name == "" || measured.Name == m.frame.site.Name {
		return nil
	}
	return []string{fmt.Sprintf("The model predicts %s, but the measured series is %s.", m.frame.site.Name, measured.Name)}
}

// Pairs are the records that the target shares with one reference: what a
// scatter chart of the fit draws. The slices are equally long.
type Pairs struct {
	Reference string    // the reference's name
	Target    string    // the target's name
	X         []float64 // the reference's speeds, m/s
	Y         []float64 // the target's speeds, m/s
	Fitted    []float64 // the whole model's predictions of Y, m/s
	Direction []float64 // the reference's directions; nil if it has none
	Simulated bool      // whether any of the data are simulated
}

// Pairs returns the training records, for each reference that the model reads.
func (m *Model) Pairs() []Pairs {
	if m.empty() {
		return nil
	}
	pairs := make([]Pairs, len(m.frame.references))
	for i, reference := range m.frame.references {
		s := m.training.only(i)
		x, y := s.pairs()
		pairs[i] = Pairs{
			Reference: reference.Name, Target: s.site.Name, Simulated: s.simulated,
			X: x, Y: y, Fitted: gather(m.longTerm.speed, s.rows), Direction: gather(reference.Direction, s.rows),
		}
	}
	return pairs
}

// Curve returns what the model predicts from the given speeds at one reference,
// counted from 0, when nothing else is known: with Sectors, the all-direction fit.
// A model that draws at random, or needs more than that speed, has no curve.
func (m *Model) Curve(ctx context.Context, reference int, speeds []float64) ([]float64, error) {
	if m.empty() {
		return nil, errNoModel
	}
	if n := len(m.frame.references); reference < 0 || reference >= n {
		return nil, fmt.Errorf("there is no reference %d: the model reads %d, counted from 0", reference, n)
	}
	ramp := met.Series{Step: time.Second, Speed: speeds}
	if err := ramp.Validate(); err != nil {
		return nil, fmt.Errorf("the speeds: %w", err)
	}
	// A function of speed alone gives the same at any time. These times lie before any record.
	var curve []float64
	for trial := range 8 {
		f := *m.frame
		f.start, f.length, f.references = f.start.AddDate(-100, 0, 0).Add(time.Duration(7*trial)*f.step), len(speeds), nil
		for _, original := range m.frame.references {
			f.references = append(f.references, &met.Series{
				Site: original.Site, Start: f.start, Step: f.step, Speed: missing(f.length), Direction: missing(f.length),
			})
		}
		f.references[reference].Speed = speeds
		result, err := predict(ctx, m.fit, &f, f.allRows())
		if err != nil {
			return nil, fmt.Errorf("%s has no curve: %w", m.name, err)
		}
		if trial == 0 {
			curve = result.speed
		}
		if first, again := validPairs(curve, result.speed); len(first) == 0 || !slices.Equal(first, again) {
			return nil, fmt.Errorf("%s has no curve: it is no function of one reference's speed", m.name)
		}
	}
	return curve, nil
}

// Parts returns the fits that make up the model, as its table lists them.
func (m *Model) Parts() []Part { return m.report().parts }

// Warnings returns what may make the model misleading, as its table lists them.
func (m *Model) Warnings() []string { return m.report().warnings }

func (m *Model) report() report {
	if m.empty() {
		return report{warnings: []string{errNoModel.Error()}}
	}
	r := report{notes: slices.Clone(m.notes), warnings: slices.Clone(m.warnings)}
	r.include(m.fit.describe())
	if len(m.frame.references) == 1 {
		for i := range r.parts {
			r.parts[i].Reference = m.frame.references[0].Name
		}
	}
	longTerm := met.Series{Speed: m.longTerm.speed}
	r.notes = append(r.notes, fmt.Sprintf("Long term: %d of %d records predicted, %s UTC; mean %.3f m/s, against %.3f m/s in the campaign.",
		longTerm.Count(), longTerm.Len(), m.frame.grid(), longTerm.Mean(), m.campaign.Mean()))
	r.notes = append(r.notes, m.longTerm.counts.notes()...)
	return r
}

// Table shows each part's parameters, with what was used, clipped or replaced by a fallback.
func (m *Model) Table() *table.Table {
	r := m.report()
	t := partsTable(r.parts)
	t.Title, t.Notes, t.Warnings = "Model", r.notes, r.warnings
	if !m.empty() {
		t.Title = titled(fmt.Sprintf("Model of %s: %s", m.frame.site.Name, m.name), m.frame.simulated)
	}
	return t
}

// String returns the table as text.
func (m *Model) String() string { return m.Table().String() }

// partsTable has one row per part, and a column for whatever any part has.
func partsTable(parts []Part) *table.Table {
	t := &table.Table{Rows: make([][]any, len(parts))}
	add := func(column table.Column, cell func(Part) any) {
		if slices.ContainsFunc(parts, func(part Part) bool { return cell(part) != "" }) && !slices.Contains(t.Columns, column) {
			t.Columns = append(t.Columns, column)
			for i, part := range parts {
				t.Rows[i] = append(t.Rows[i], cell(part))
			}
		}
	}
	add(table.Column{Name: "Reference"}, func(part Part) any { return part.Reference })
	add(table.Column{Name: "Sector"}, func(part Part) any { return part.Sector })
	add(table.Column{Name: "Records"}, func(part Part) any { return part.Records })
	for _, part := range parts {
		for _, parameter := range part.Parameters {
			add(table.Column{Name: capitalised(parameter.Name), Unit: parameter.Unit}, func(part Part) any {
				switch value := part.Value(parameter.Name); {
				case math.IsNaN(value):
					return nil
				case value == math.Trunc(value) && math.Abs(value) < 1e9:
					return int(value)
				default:
					return value
				}
			})
		}
	}
	return t
}

// capitalised leaves symbols, such as "k", as they are.
func capitalised(name string) string {
	if len(name) < 2 || name[0] < 'a' || name[0] > 'z' {
		return name
	}
	return string(name[0]-'a'+'A') + name[1:]
}
