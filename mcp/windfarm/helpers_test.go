package windfarm

import (
	"fmt"
	"math"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
		t.Errorf("%s = %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

func says(t *testing.T, value any, part string) {
	t.Helper()
	if text := fmt.Sprint(value); !strings.Contains(text, part) {
		t.Errorf("want %q in:\n%s", part, text)
	}
}

// ramp is a turbine whose power is 100 kW per m/s up to 20 m/s, with a constant thrust coefficient.
func ramp() *Turbine {
	return &Turbine{
		Name: "ramp", RatedPower: 2000, Diameter: 40, HubHeight: 60,
		Speeds: []float64{0, 20}, Powers: []float64{0, 2000}, Thrusts: []float64{8.0 / 9, 8.0 / 9},
	}
}
