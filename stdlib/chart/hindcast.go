package chart

import (
	"fmt"

	"hindcast/mcp"
)

// Hindcast draws the result of a hindcast: each method's mean errors against
// the truth, under those of taking the campaign as it was measured.
func Hindcast(result *mcp.HindcastResult) (*Figure, error) {
	if result == nil || len(result.Methods) == 0 {
		return nil, errMissing("hindcast")
	}
	type score = mcp.HindcastScore
	scores := append([]score{result.Measured}, result.Methods...)
	f, err := barPanels(fmt.Sprintf("Hindcast from %d-month campaigns", result.Months),
		namesOf(scores, func(s score) string { return s.Method }), nil,
		single("RMSE", "m/s", collect(scores, func(s score) float64 { return s.RMSE })),
		single("Error in mean", "%", collect(scores, func(s score) float64 { return s.MeanError })),
		single("Error in energy", "%", collect(scores, func(s score) float64 { return s.EnergyError })))
	if err != nil {
		return nil, err
	}
	f.Simulated = result.Simulated
	f.note("Shorter is better. Cases in each mean: %d.", len(result.Methods[0].Cases))
	f.warn(result.Warnings)
	return f, nil
}
