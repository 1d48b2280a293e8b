package chart

import (
	"fmt"
	"image/color"
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"

	"hindcast/mcp"
)

// PowerDensity draws the result of a study's ComparePowerDensity: each method's three metrics, the lowest MAE first.
func PowerDensity(comparison *mcp.PowerDensityComparison) (*Figure, error) {
	if comparison == nil {
		return nil, errMissing("comparison")
	}
	type result = mcp.PowerDensityResult
	results := comparison.Results
	f, err := barPanels(titleFor("Power density by cross-validation", comparison.Target),
		namesOf(results, func(r result) string { return r.Score.Method }), nil,
		single("MAE", "W/m²", collect(results, func(r result) float64 { return r.Score.MAE })),
		single("MARE", "%", collect(results, func(r result) float64 { return 100 * r.Score.MARE })),
		single("R²", "%", collect(results, func(r result) float64 { return 100 * r.Score.R2 })))
	if err != nil {
		return nil, err
	}
	f.Simulated = comparison.Simulated
	f.note("For MAE and MARE shorter is better, and for R² longer.")
	f.warn(comparison.Warnings)
	return f, nil
}

// Significance draws the MAE, MARE or R2 field of a power density comparison:
// which pairs of methods differ by more than chance.
func Significance(test mcp.Significance) (*Figure, error) {
	n := len(test.Methods)
	if n < 2 || len(test.Adjusted) != n {
		return nil, fmt.Errorf("cannot draw the significance: it takes p-values for two or more methods, and has %d", min(n, len(test.Adjusted)))
	}
	key := keyWithBounds("Adjusted p-value", []float64{0, 0.01, 0.05, 0.2, 1}, 0.01)
	key.colours = []color.NRGBA{blue, sky, pale(grey, 0.35), pale(grey, 0.15)}
	f := New("Pairs that differ in "+test.Metric, "Method, by its number", "")
	cells := heatmap{surface: surface{x: indices(n), y: indices(n), key: key}, xEdges: cellEdges(indices(n))}
	cells.yEdges = tabulate(n+1, func(j int) float64 { return float64(j-n) + 0.5 })
	for i, name := range test.Methods {
		if len(test.Adjusted[i]) != n {
			return nil, errMissing("significance")
		}
		// A p-value on a bound belongs below it: 0.05 is significant.
		cells.z = append(cells.z, tabulate(n, func(j int) float64 { return math.Nextafter(test.Adjusted[i][n-1-j], 0) }))
		number := strconv.Itoa(i + 1)
		f.xFit.categories, f.yFit.categories = append(f.xFit.categories, number), append(f.yFit.categories, name+" ("+number+")")
	}
	f.Simulated, f.width, f.plotHeight = test.Simulated, 20*vg.Centimeter, max(130, 40+vg.Length(n)*rowHeight(test.Methods))
	f.addSurface(cells, key)
	f.note("Blue pairs differ at the 5%% level, after the Benjamini-Hochberg adjustment.")
	return f, nil
}
