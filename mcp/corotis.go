package mcp

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hindcast/mcp/table"
)

// Basis says what an estimate from one reference was made of.
type Basis struct {
	Target    string   // the site's name
	Reference string   // the reference's name
	N         int      // concurrent records
	Simulated bool     // whether any of the data are simulated
	Notes     []string // what was used or replaced by a fallback
	Warnings  []string // what may make the estimate misleading
}

// firstReference aligns the target with the first reference, for the estimates that are not a Method.
func (study Study) firstReference() (*sample, Basis, error) {
	if err := study.validate(); err != nil {
		return nil, Basis{}, err
	}
	s, err := study.first().align()
	if err != nil {
		return nil, Basis{}, err
	}
	if _, _, err := s.pairsAbove(0); err != nil {
		return nil, Basis{}, err
	}
	p := Basis{
		Target: s.site.Name, Reference: s.references[0].Name, N: len(s.rows), Simulated: s.simulated,
		Notes: append(s.provenance(), fmt.Sprintf("The long term is %s UTC.", s.grid())), Warnings: study.diagnose(context.Background(), s),
	}
	p.Notes = append(p.Notes, study.unusedReferences(s)...)
	return s, p, nil
}

func (p Basis) newTable(method string, columns ...table.Column) *table.Table {
	return &table.Table{
		Title:   titled(fmt.Sprintf("%s for %s from %s", method, p.Target, p.Reference), p.Simulated),
		Columns: columns, Notes: slices.Clone(p.Notes), Warnings: slices.Clone(p.Warnings),
	}
}

// CorotisEstimate is a long-term mean speed from the means of the two stations. Speeds are in m/s.
type CorotisEstimate struct {
	Mean      float64 // Corotis's: ȳ + r·(σy/σx)·(the reference's long-term mean − x̄)
	RatioMean float64 // Putnam's method of ratios, for comparison: ȳ·(the reference's long-term mean)/x̄

	TargetMean         float64 // ȳ, over the concurrent records
	ReferenceMean      float64 // x̄, likewise
	ReferenceLongTerm  float64 // the mean of the reference's whole record
	TargetDeviation    float64 // σy, over the concurrent records
	ReferenceDeviation float64 // σx, likewise
	Correlation        float64 // r, likewise

	Basis // what it was made of
}

// Corotis estimates the target's long-term mean from the first reference, by
// Carta's Eq. 2. The concurrent period's correlation and deviations stand in for
// the long term's, which makes it least squares at the reference's long-term mean.
func (study Study) Corotis() (*CorotisEstimate, error) {
	s, basis, err := study.firstReference()
	if err != nil {
		return nil, err
	}
	m, longTerm := newMoments(s.pairs()), s.references[0].Mean()
	return &CorotisEstimate{
		Mean: m.meanY + leastSquaresSlope(m)*(longTerm-m.meanX), RatioMean: m.meanY * longTerm / m.meanX,
		TargetMean: m.meanY, ReferenceMean: m.meanX, ReferenceLongTerm: longTerm,
		TargetDeviation: math.Sqrt(m.varY), ReferenceDeviation: math.Sqrt(m.varX), Correlation: m.correlation(),
		Basis: basis,
	}, nil
}

// Table shows the estimate and the statistics that it comes from.
func (e *CorotisEstimate) Table() *table.Table {
	t := e.newTable("Corotis's estimate", table.Column{Name: "Quantity"}, table.Column{Name: "Value", Format: "%.3f"}, table.Column{Name: "Unit"})
	t.Rows = [][]any{
		{"Long-term mean, Corotis", e.Mean, "m/s"},
		{"Long-term mean, method of ratios", e.RatioMean, "m/s"},
		{"Target's concurrent mean", e.TargetMean, "m/s"},
		{"Reference's concurrent mean", e.ReferenceMean, "m/s"},
		{"Reference's long-term mean", e.ReferenceLongTerm, "m/s"},
		{"Target's deviation", e.TargetDeviation, "m/s"},
		{"Reference's deviation", e.ReferenceDeviation, "m/s"},
		{"Correlation", e.Correlation, ""},
	}
	return t
}

// String returns the table as text.
func (e *CorotisEstimate) String() string { return e.Table().String() }
