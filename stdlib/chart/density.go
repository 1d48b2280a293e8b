package chart

import (
	"fmt"
	"slices"

	"hindcast/mcp/met"
)

// Density draws the result of met.MMWD: a curve for one variable, contours for
// two, and for three the contours of speed with each of the others.
func Density(density *met.Density) (*Figure, error) {
	if density == nil || len(density.Axes) == 0 || len(density.Axes) > 3 {
		return nil, errMissing("density")
	}
	nodes := 1
	for _, axis := range density.Axes {
		nodes *= len(axis.Nodes)
	}
	if nodes == 0 || nodes != len(density.Values) {
		return nil, errMissing("density")
	}
	f, err := densityFigure(density)
	if err != nil {
		return nil, err
	}
	f.Simulated = density.Simulated
	return f.Titled(titleFor("Kernel density", density.Name)), nil
}

func densityFigure(density *met.Density) (*Figure, error) {
	label := func(axis met.Axis) string { return fmt.Sprintf("%s (%s)", axis.Name, axis.Unit) }
	first := density.Axes[0]
	switch len(density.Axes) {
	case 1:
		f := New("", label(first), "Density (per "+first.Unit+")")
		f.Y.Min = 0
		return f.Line("", first.Nodes, density.Values)
	case 2:
		second := density.Axes[1]
		f := New("", label(first), label(second))
		if second.Circular {
			f.Y.Tick.Marker = fixedTicks(90)
		}
		columns := slices.Collect(slices.Chunk(density.Values, len(second.Nodes)))
		return f.Contour("Density (per "+first.Unit+" and "+second.Unit+")", first.Nodes, second.Nodes, columns)
	}
	panels := make([]*Figure, 2)
	for i := range panels {
		marginal, err := density.Marginal(0, i+1)
		if err != nil {
			return nil, err
		}
		if panels[i], err = densityFigure(marginal); err != nil {
			return nil, err
		}
	}
	return Grid(2, panels...)
}
