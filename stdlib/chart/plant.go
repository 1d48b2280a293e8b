package chart

import (
	"fmt"
	"strconv"

	"gonum.org/v1/plot/vg"

	"hindcast/mcp/windfarm"
)

// mostLabelled is the number of turbines beyond which their labels would cover each other.
const mostLabelled = 40

// Layout draws where a plant's turbines stand, to one scale.
func Layout(plant windfarm.Plant) (*Figure, error) {
	positions, err := plant.Layout()
	if err != nil {
		return nil, err
	}
	f, places := newPlantFigure("Plant layout", positions, func(i int) string { return strconv.Itoa(i + 1) })
	f.points("Turbines", places, marker{blue, 0, 3})
	return f, nil
}

// Flow draws the result of a plant's Flow: which turbines stand in a wake, and the speed at each.
func Flow(flow *windfarm.Flow) (*Figure, error) {
	if flow == nil || len(flow.Positions) == 0 || len(flow.Speeds) != len(flow.Positions) {
		return nil, errMissing("flow")
	}
	title := fmt.Sprintf("Speed at each turbine (m/s), in %g m/s from %g°", flow.Speed, flow.Direction)
	f, places := newPlantFigure(title, flow.Positions, func(i int) string { return fmt.Sprintf("%.1f", flow.Speeds[i]) })
	waked := map[bool]pairs{}
	for i, speed := range flow.Speeds {
		slowed := speed < flow.Speed*(1-1e-9)
		waked[slowed] = pairs{append(waked[slowed].x, places.x[i]), append(waked[slowed].y, places.y[i])}
	}
	f.points("In the free wind", waked[false], marker{blue, 0, 3})
	f.points("In a wake", waked[true], marker{vermilion, 1, 3.4})
	return f, nil
}

func newPlantFigure(title string, positions []windfarm.Position, label func(i int) string) (*Figure, pairs) {
	f := New(title, "East (m)", "North (m)")
	f.EqualScales, f.width = true, 12*vg.Centimeter
	places := labels{pairs: pairs{
		collect(positions, func(p windfarm.Position) float64 { return p.East }),
		collect(positions, func(p windfarm.Position) float64 { return p.North }),
	}}
	if len(positions) > mostLabelled {
		f.note("More than %d turbines are not labelled.", mostLabelled)
		return f, places.pairs
	}
	for i := range positions {
		places.names = append(places.names, label(i))
	}
	f.Add(places)
	return f, places.pairs
}
