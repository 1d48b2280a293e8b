package windfarm

import (
	"math"
	"testing"
)

func TestSumPowerIsTheSumOfPowers(t *testing.T) {
	table, err := Plant{Rows: 2, Columns: 1, AirDensity: 1.1}.PowerTable(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, direction := range []float64{0, 3.7, 359.99, 360, -2, math.NaN()} {
		for speed := -1.0; speed < 23; speed += 0.037 {
			got, want := table.SumPower([]float64{speed, 8}, []float64{direction, 90}), table.Power(speed, direction)+table.Power(8, 90)
			if !(math.Abs(got-want) < 1e-8) {
				t.Fatalf("%g m/s from %g°: got %g, want %g", speed, direction, got, want)
			}
		}
	}
	if !math.IsNaN(table.SumPower([]float64{math.NaN()}, []float64{0})) || !math.IsNaN(table.SumPower([]float64{8}, nil)) {
		t.Error("a missing speed, or ragged slices, must give NaN")
	}
}
