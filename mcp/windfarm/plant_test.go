package windfarm

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"testing"
	"time"

	"hindcast/mcp/met"
)

func TestJensenCheckValues(t *testing.T) {
	for distance, want := range map[float64]float64{40: 4.35, 100: 5.70} {
		plant := Plant{Turbine: ramp(), WakeDecay: 0.1, Positions: []Position{{East: distance}, {}}}
		west, east, north := must(plant.Flow(8.1, 270)), must(plant.Flow(8.1, 90)), must(plant.Flow(8.1, 0))
		near(t, "speed in the wake", west.Speeds[0], want, 1e-9)
		near(t, "speed upwind", west.Speeds[1], 8.1, 0)
		near(t, "speed in the wake of an easterly", east.Speeds[1], want, 1e-9)
		near(t, "efficiency", west.Efficiency, (want+8.1)/16.2, 1e-9)
		near(t, "efficiency side by side", north.Efficiency, 1, 1e-12)
	}
	near(t, "overlap", overlap(60, 40, 50), 0.582961, 5e-7)
}

func TestPlantAgreesWithPyWake(t *testing.T) {
	var peer struct {
		Turbine            Turbine
		Speeds, Directions []float64
		Powers             [][]float64
	}
	if err := json.Unmarshal(must(os.ReadFile("testdata/pywake_values.json")), &peer); err != nil || peer.Powers == nil {
		t.Fatalf("PyWake's values are unreadable: %v", err)
	}
	peer.Turbine.RatedPower, peer.Turbine.Diameter, peer.Turbine.HubHeight = 2000, 80, 80
	plant := Plant{Turbine: &peer.Turbine}
	table := must(plant.PowerTable(t.Context()))
	var solved, tabulated float64
	for i, direction := range peer.Directions {
		for j, speed := range peer.Speeds {
			solved = max(solved, math.Abs(must(plant.Flow(speed, direction)).Power-peer.Powers[i][j]))
			tabulated = max(tabulated, math.Abs(table.Power(speed, direction)-peer.Powers[i][j]))
		}
	}
	near(t, "largest difference in kW", solved, 0, 1e-4)
	near(t, "largest difference from the table, over the capacity", tabulated/table.Capacity(), 0, 0.005)
	t.Logf("solved within %.1e kW, tabulated within %.0f kW", solved, tabulated)
}

func TestFacingTurnsThePlant(t *testing.T) {
	front := must(Plant{Facing: 240, Rows: 2, Columns: 4}.Flow(8, 240))
	for i, speed := range front.Speeds {
		if (speed == 8) != (i < 4) {
			t.Errorf("turbine %d has %g m/s, but only the first row is in the free wind", i+1, speed)
		}
	}
	near(t, "power", must(Plant{Facing: 240}.Flow(8, 245)).Power, must(Plant{}.Flow(8, 5)).Power, 1e-6)
}

func TestYieldMatchesSolvingEveryRow(t *testing.T) {
	s := must(met.Simulator{Seed: 1, Years: 1}.Network()).Stations[0]
	densities, factor := must(s.AirDensities()), math.Log(800)/math.Log(100)
	turbine := GE15XLE()
	var power, free float64
	for i, speed := range s.Speed {
		if speed > 0 {
			power += must(Plant{Turbine: turbine, AirDensity: densities[i]}.Flow(factor*speed, s.Direction[i])).Power
			free += 9 * turbine.PowerAt(factor*speed, densities[i])
		}
	}
	y := must(Plant{MeasuredDensity: true}.Yield(t.Context(), s))
	near(t, "mean power over the exact", y.MeanPower/(power/float64(s.Count())), 1, 1e-4)
	near(t, "efficiency", y.Efficiency, power/free, 1e-4)
	near(t, "capacity factor", y.CapacityFactor, y.MeanPower/13500, 1e-12)
	says(t, y, "simulated")
	t.Logf("the table's mean power differs by %.1e", y.MeanPower/(power/float64(s.Count()))-1)

	table := must(Plant{}.PowerTable(t.Context()))
	binned := must(table.FrequencyYield(must(s.Frequencies(36))))
	near(t, "mean power by bins over that of the series", binned.MeanPower/must(table.Yield(s)).MeanPower, 1, 0.01)
}

func TestMissingDirectionsAndHeightsAreReported(t *testing.T) {
	table := must(Plant{Turbine: ramp()}.PowerTable(t.Context()))
	mean := 0.0
	for direction := range 360 {
		mean += must(Plant{Turbine: ramp()}.Flow(8, float64(direction))).Power / 360
	}
	s := &met.Series{Step: time.Hour, Speed: []float64{8, math.NaN(), 20.01}}
	powers := must(table.Powers(s))
	for i, want := range []float64{mean, math.NaN(), 0} {
		near(t, "power", powers[i], want, 1e-6)
	}
	says(t, must(table.Yield(s)), "2 records with no direction")
	says(t, must(table.Yield(s)), "height is unknown")
	near(t, "power at 360°", table.Power(20, 360), table.Power(20, 0), 0)

	alone := Plant{Turbine: ramp(), Rows: 1, Columns: 1, MeasuredHeight: 15, Shear: Shear{Exponent: 0.5}}
	y := must(alone.Yield(t.Context(), s))
	near(t, "one turbine's mean power", y.MeanPower, 800, 1e-9)
	near(t, "one turbine's efficiency", y.Efficiency, 1, 1e-12)
}

func TestPlantNamesBadSettings(t *testing.T) {
	bare := ramp()
	bare.HubHeight = 0
	for cause, plant := range map[string]Plant{
		"set the plant's HubHeight": {Turbine: bare},
		"1 to 400 turbines":         {Rows: 1000},
		"-1 Rows":                   {Rows: -1},
		"NaN and 3 diameters":       {RowSpacing: math.NaN()},
		"in metres":                 {Positions: []Position{{}, {East: 7}}},
		"no position":               {Positions: []Position{{East: math.NaN()}}},
		"one or the other":          {Rows: 2, Positions: []Position{{}}},
		"WakeDecay is -1":           {WakeDecay: -1},
		"AirDensity is 1225":        {AirDensity: 1225},
		"Roughness is -1":           {Shear: Shear{Roughness: -1}},
		"no temperature":            {MeasuredDensity: true},
	} {
		says(t, errorOf(plant.Yield(t.Context(), &met.Series{Step: time.Hour, Speed: []float64{8}})), cause)
	}
	says(t, errorOf(Plant{}.Flow(8, math.NaN())), "NaN")
	says(t, errorOf(new(PowerTable).HubFactor(met.Site{})), "empty")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	says(t, errorOf(Plant{}.PowerTable(ctx)), context.Canceled.Error())
}

func BenchmarkPowerTable(b *testing.B) {
	for b.Loop() {
		must(Plant{}.PowerTable(b.Context()))
	}
}

func BenchmarkYieldOfTenYears(b *testing.B) {
	s, table := must(met.Simulator{}.Network()).Stations[0], must(Plant{}.PowerTable(b.Context()))
	for b.Loop() {
		must(table.Yield(s))
	}
}
