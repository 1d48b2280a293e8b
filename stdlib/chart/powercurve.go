package chart

import (
	"slices"

	"hindcast/mcp/windfarm"
)

// PowerCurve draws the power of one or more turbines against the speed at the hub, in standard air.
func PowerCurve(turbines ...*windfarm.Turbine) (*Figure, error) {
	if len(turbines) == 0 {
		return nil, errMissing("turbine")
	}
	f := New("Power curve", "Wind speed at the hub (m/s)", "Power (kW)")
	for _, turbine := range turbines {
		if err := turbine.Validate(); err != nil {
			return nil, err
		}
		name := turbine.Name
		if turbine.Approximate {
			name += " (approximate)"
		}
		first, last := turbine.Speeds[0], turbine.Speeds[len(turbine.Speeds)-1]
		f.line(name, pairs{ // it stands still beyond both ends
			slices.Concat([]float64{0, first}, turbine.Speeds, []float64{last, last + 1}),
			slices.Concat([]float64{0, 0}, turbine.Powers, []float64{0, 0}),
		}, pen(f.nextColour()))
	}
	return f, nil
}
