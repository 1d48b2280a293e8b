package chart

import (
	"fmt"
	"slices"

	"gonum.org/v1/plot/vg"

	"hindcast/mcp"
)

// Uncertainty draws the result of an uncertainty analysis: the size of each
// part, and how likely each level of energy is to be exceeded, with P50, P75 and P90.
func Uncertainty(uncertainty *mcp.Uncertainty) (*Figure, error) {
	if uncertainty == nil || len(uncertainty.Parts) == 0 {
		return nil, errMissing("uncertainty")
	}
	type part = mcp.UncertaintyPart
	total := part{Name: "Total, added in squares", Speed: uncertainty.Speed.Deviation, Energy: uncertainty.Energy.Deviation}
	parts := append(slices.Clone(uncertainty.Parts), total)
	names := namesOf(parts, func(p part) string { return p.Name })
	sizes := New("Parts", "Standard deviation (%)", "")
	if _, err := sizes.HorizontalBars("Mean speed", names, collect(parts, func(p part) float64 { return p.Speed })); err != nil {
		return nil, err
	}
	if _, err := sizes.HorizontalBars("Energy", names, collect(parts, func(p part) float64 { return p.Energy })); err != nil {
		return nil, err
	}
	sizes.plotHeight = max(sizes.plotHeight, 6*vg.Centimeter)

	energy := uncertainty.Energy
	levels := New("Exceedance", fmt.Sprintf("Gross energy (%s)", energy.Unit), "Chance of more (%)")
	curve := sample(0.5, 99.5, energy.P)
	levels.line("", pairs{curve.y, curve.x}, pen(1))
	marks := labels{pairs: pairs{[]float64{energy.P50, energy.P75, energy.P90}, []float64{50, 75, 90}}}
	for i, level := range marks.x {
		marks.names = append(marks.names, fmt.Sprintf("P%.0f: %s", marks.y[i], tickLabel(level, niceStep(energy.P50+1, 500))))
	}
	levels.points("", marks.pairs, marker{ink, 0, 2.6})
	levels.Add(marks)

	f, err := Grid(2, sizes, levels)
	if err != nil {
		return nil, err
	}
	f.Simulated = uncertainty.Simulated
	f.note("Method: %s.", uncertainty.Method)
	f.warn(uncertainty.Warnings)
	return f.Titled(titleFor("Uncertainty", uncertainty.Target)), nil
}
