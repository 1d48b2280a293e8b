package mcp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/met"
	"hindcast/mcp/windfarm"
)

const maxPlants = 16

// plantMeter gives the mean power of plants for many predictions of one test period. All
// take the target's measured direction and air, so they differ by the speeds alone.
type plantMeter struct {
	names, notes, warnings []string
	tables                 []*windfarm.PowerTable
	factors                [][]float64 // for each plant and record, from its speed to the table's
	directions             []float64
}

func newPlantMeter(ctx context.Context, plants []windfarm.Plant, test *sample) (*plantMeter, error) {
	if len(plants) == 0 {
		plants = []windfarm.Plant{{Turbine: windfarm.GE15XLE()}, {Turbine: windfarm.GE25XL()}}
	} else if len(plants) > maxPlants {
		return nil, fmt.Errorf("a search takes at most %d Plants, not %d", maxPlants, len(plants))
	}
	m := &plantMeter{directions: test.direction}
	if m.directions == nil {
		m.directions = missing(len(test.rows))
	} else {
		m.notes = []string{"Plant power takes the target's measured directions."}
	}
	// Only the values matter here, so the rows may close up.
	measured := &met.Series{
		Site: test.site, Start: test.start, Step: test.step, Speed: test.speed, Direction: test.direction,
		Temperature: test.temperature, Pressure: test.pressure, Humidity: test.humidity,
	}
	for i, plant := range plants {
		if err := m.add(ctx, plant, measured); err != nil {
			return nil, fmt.Errorf("plant %d of %d: %w", i+1, len(plants), err)
		}
	}
	return m, nil
}

func (m *plantMeter) add(ctx context.Context, plant windfarm.Plant, measured *met.Series) error {
	powers, err := plant.PowerTable(ctx)
	if err != nil {
		return err
	}
	yield, err := powers.Yield(measured)
	if err != nil {
		return err
	}
	toHub, err := powers.HubFactor(measured.Site)
	if err != nil {
		return err
	}
	factors := slices.Repeat([]float64{toHub}, measured.Len())
	if plant.MeasuredDensity {
		densities, err := measured.AirDensities()
		if err != nil {
			return err
		}
		mean, tabulated := validMean(densities), windfarm.EquivalentSpeed(1, cmp.Or(plant.AirDensity, met.StandardAirDensity))
		for k, density := range densities {
			if math.IsNaN(density) {
				density = mean
			}
			factors[k] = windfarm.EquivalentSpeed(toHub, density) / tabulated
		}
	}
	name := yield.Turbine
	if name == "" || slices.Contains(m.names, name) {
		name = fmt.Sprintf("plant %d", len(m.names)+1)
	}
	m.names, m.tables, m.factors = append(m.names, name), append(m.tables, powers), append(m.factors, factors)
	m.notes, m.warnings = appendNew(m.notes, yield.Notes...), appendNew(m.warnings, yield.Warnings...)
	return nil
}

func (m *plantMeter) meanPower(plant int, speeds []float64) float64 {
	var atHub [512]float64
	sum := 0.0
	for from := 0; from < len(speeds); from += len(atHub) {
		to := min(from+len(atHub), len(speeds))
		sum += m.tables[plant].SumPower(floats.MulTo(atHub[:to-from], speeds[from:to], m.factors[plant][from:to]), m.directions[from:to])
	}
	return sum / float64(len(speeds))
}
