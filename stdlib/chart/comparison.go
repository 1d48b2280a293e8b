package chart

import (
	"slices"

	"hindcast/mcp"
)

// Comparison draws the result of a study's Compare: each method's errors on the held-out blocks, the best first.
func Comparison(comparison *mcp.Comparison) (*Figure, error) {
	if comparison == nil {
		return nil, errMissing("comparison")
	}
	type method = mcp.ComparedMethod
	scored := slices.DeleteFunc(slices.Clone(comparison.Methods), func(m method) bool { return m.Failure != "" })
	f, err := barPanels(titleFor("Methods on held-out blocks of time", comparison.Target),
		namesOf(scored, func(m method) string { return m.Score.Method }), nil,
		single("RMSE", "m/s", collect(scored, func(m method) float64 { return m.Score.RMSE })),
		single("Error in mean", "%", collect(scored, func(m method) float64 { return 100 * m.MeanError })),
		single("Error in energy", "%", collect(scored, func(m method) float64 { return 100 * m.EnergyError })))
	if err != nil {
		return nil, err
	}
	f.Simulated = comparison.Simulated
	f.note("Shorter is better. Ranked by %v.", comparison.RankedBy)
	if failed := len(comparison.Methods) - len(scored); failed > 0 {
		f.note("Left out: %d that failed. The table gives the reasons.", failed)
	}
	f.warn(comparison.Warnings)
	return f, nil
}
