package windfarm

import (
	"math"
	"slices"
	"testing"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/prerequisite"
)

func TestCurveRunsFromCutInToCutOut(t *testing.T) {
	ge := GE15XLE()
	for speed, want := range map[float64]float64{0: 0, 3.5: 0, 11.5: 1500, 20: 1500, 20.01: 0, math.Inf(1): 0} {
		near(t, "power", ge.Power(speed), want, 0)
	}
	near(t, "power at a missing speed", ge.Power(math.NaN()), math.NaN(), 0)
	near(t, "power between points", ramp().Power(7.25), 725, 1e-9)
	near(t, "power in thin air", ramp().PowerAt(10, 1.225*0.729), 900, 1e-9)
	says(t, ge, "approximate")
}

func TestBuiltInCurvesGiveThePublishedEnergy(t *testing.T) {
	for _, c := range []struct {
		turbine   *Turbine
		file      string
		tolerance float64
	}{
		{GE15XLE(), "GE_1.5xle_1.5MW.pow", 0.06}, // the file calls its own curve optimistic
		{GE25XL(), "GE_2.5xl_2.5MW.pow", 0.02},
		{EnerconE33(), "Enercon_E33_330kW.pow", 0.02},
		{EnerconE48(), "Enercon_E48_800kW.pow", 0.02},
	} {
		if !slices.IsSorted(c.turbine.Powers) || c.turbine.Validate() != nil {
			t.Errorf("%s: the curve falls, or is not valid", c.turbine.Name)
		}
		published := must(LoadTurbine(t.Context(), prerequisite.Shared(t, "data/power-curves/"+c.file)))
		near(t, "diameter", published.Diameter, c.turbine.Diameter, 0.5)
		for _, mean := range []float64{6, 7.5, 9} {
			wind := met.Weibull{K: 2, C: mean / math.Gamma(1.5)}
			ratio := must(c.turbine.WeibullYield(wind)).AnnualEnergy / must(published.WeibullYield(wind)).AnnualEnergy
			near(t, c.turbine.Name+"'s energy over the published", ratio, 1, c.tolerance)
			t.Logf("%s at %g m/s: %+.1f%%", c.turbine.Name, mean, 100*(ratio-1))
		}
	}
}

func TestThrustFollowsFromThePowerCoefficient(t *testing.T) {
	const a, speed = 0.2, 8
	turbine := &Turbine{Diameter: 100, Speeds: []float64{1, speed}}
	turbine.Powers = []float64{1000, 4 * a * (1 - a) * (1 - a) * 0.5 * 1.225 * math.Pi * 2500 * speed * speed * speed / 1000}
	near(t, "Ct", turbine.Thrust(speed), 4*a*(1-a), 1e-12)
	near(t, "Ct beyond Betz's limit", turbine.Thrust(1), 8.0/9, 1e-12)
	near(t, "Ct at a standstill", turbine.Thrust(30), 0, 0)
}

func TestTurbineYields(t *testing.T) {
	s := &met.Series{Site: met.Site{Height: 10}, Step: time.Hour, Speed: []float64{4, math.NaN(), 12, 26}}
	y := must(ramp().Yield(s))
	near(t, "mean power", y.MeanPower, 1600.0/3, 1e-9)
	near(t, "annual energy", y.AnnualEnergy, 1600.0/3*8.766, 1e-9)
	near(t, "capacity factor", y.CapacityFactor, 0.8/3, 1e-12)
	near(t, "coverage", y.Coverage, 0.75, 0)
	says(t, y, "the hub is at 60 m")
	says(t, y, "may lack some seasons")
	near(t, "mean power by bins", must(ramp().HistogramYield(must(s.Histogram()))).MeanPower, 1600.0/3, 1e-9)

	// Power is 100 times the speed wherever this distribution has weight.
	wind := met.Weibull{K: 2, C: 4, ZeroShare: 0.1}
	near(t, "mean power from a Weibull", must(ramp().WeibullYield(wind)).MeanPower, 0.9*400*math.Sqrt(math.Pi)/2, 1e-3)

	says(t, errorOf(ramp().Yield(nil)), "nil")
	says(t, errorOf(ramp().Yield(&met.Series{Step: time.Hour, Speed: []float64{math.NaN()}})), "no valid speeds")
	says(t, errorOf(ramp().HistogramYield(nil)), "empty")
	says(t, errorOf(ramp().HistogramYield(&met.Histogram{Share: []float64{30, 70}})), "sum to 100")
	says(t, errorOf(ramp().WeibullYield(met.Weibull{})), "above 0")
}

func TestHandBuiltTurbinesAreChecked(t *testing.T) {
	for cause, spoil := range map[string]func(*Turbine){
		"at least 2 speeds": func(t *Turbine) { *t = Turbine{} },
		"but 1 Powers":      func(t *Turbine) { t.Powers = t.Powers[:1] },
		"must rise":         func(t *Turbine) { slices.Reverse(t.Speeds) },
		"is NaN":            func(t *Turbine) { t.Powers[0] = math.NaN() },
		"outside 0 to 2":    func(t *Turbine) { t.Thrusts[0] = 80 },
		"RatedPower is 2 ":  func(t *Turbine) { t.RatedPower = 2 },
	} {
		turbine := ramp()
		spoil(turbine)
		says(t, errorOf(Plant{Turbine: turbine}.Layout()), cause)
		says(t, turbine.String(), cause)
	}
	says(t, errorOf(Nameplate{RatedPower: 3000, CutIn: 3, RatedSpeed: 12}.Turbine()), "must rise")
	near(t, "rated power", must(Nameplate{RatedPower: 3000, CutIn: 3, RatedSpeed: 12, CutOut: 25}.Turbine()).Power(12), 3000, 0)
}

func TestShearLaws(t *testing.T) {
	s := &met.Series{Site: met.Site{Height: 10}, Step: time.Hour, Speed: []float64{4}}
	hub := must(Shear{}.ToHeight(s, 100))
	near(t, "by the log law", hub.Speed[0], 6, 1e-12)
	near(t, "height", hub.Height, 100, 0)
	near(t, "by the power law", must(Shear{Exponent: 0.25}.ToHeight(s, 160)).Speed[0], 8, 1e-12)
	says(t, errorOf(Shear{Roughness: 20}.ToHeight(s, 100)), "above the roughness")
	says(t, errorOf(Shear{Exponent: math.NaN()}.ToHeight(s, 100)), "NaN")
	s.Height = 0
	says(t, errorOf(Shear{}.ToHeight(s, 100)), "set its Height")
}
