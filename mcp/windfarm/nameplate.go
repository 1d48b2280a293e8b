package windfarm

import (
	"fmt"
	"math"
)

// Nameplate holds the figures from which an approximate power curve is drawn.
type Nameplate struct {
	Name       string  // of the model
	RatedPower float64 // kW
	Diameter   float64 // of the rotor, in m
	HubHeight  float64 // m above the ground
	CutIn      float64 // m/s at which it starts
	RatedSpeed float64 // m/s at which it reaches its rated power
	CutOut     float64 // m/s above which it stops
}

// GE15XLE returns a GE 1.5 XLE with an approximate curve: 1500 kW, rotor 82.5 m, hub at 80 m.
func GE15XLE() *Turbine { return Nameplate{"GE 1.5 XLE", 1500, 82.5, 80, 3.5, 11.5, 20}.draw() }

// GE25XL returns a GE 2.5 XL with an approximate curve: 2500 kW, rotor 100 m, hub at 85 m.
func GE25XL() *Turbine { return Nameplate{"GE 2.5 XL", 2500, 100, 85, 3.5, 13, 25}.draw() }

// EnerconE33 returns an Enercon E-33 with an approximate curve: 330 kW, rotor 33.4 m, hub at 50 m.
func EnerconE33() *Turbine { return Nameplate{"Enercon E-33", 330, 33.4, 50, 2.5, 13, 25}.draw() }

// EnerconE48 returns an Enercon E-48 with an approximate curve: 800 kW, rotor 48 m, hub at 50 m.
func EnerconE48() *Turbine { return Nameplate{"Enercon E-48", 800, 48, 50, 2.5, 13.5, 25}.draw() }

// Turbine draws a smooth curve. It rises as v³ − CutIn³ up to 70% of the rated speed,
// then bends along a parabola that meets the rated power level.
func (n Nameplate) Turbine() (*Turbine, error) {
	if !positive(n.RatedPower) {
		return nil, fmt.Errorf("turbine %q: its RatedPower is %g kW, and must be above 0", n.Name, n.RatedPower)
	}
	if !(n.CutIn >= 0 && n.CutIn < kneeShare*n.RatedSpeed && n.RatedSpeed < n.CutOut && n.CutOut <= maxCurveSpeed) {
		return nil, fmt.Errorf("turbine %q: CutIn, RatedSpeed and CutOut are %g, %g and %g m/s, but must rise within 0 to %d, with CutIn under 70%% of RatedSpeed",
			n.Name, n.CutIn, n.RatedSpeed, n.CutOut, maxCurveSpeed)
	}
	return n.draw(), nil
}

// kneeShare is the share of the rated speed at which the curve starts to bend.
const kneeShare = 0.7

func (n Nameplate) draw() *Turbine {
	t := &Turbine{
		Name: n.Name, RatedPower: n.RatedPower, Diameter: n.Diameter, HubHeight: n.HubHeight, Approximate: true,
		Speeds: []float64{n.CutIn}, Powers: []float64{0},
		Notes: []string{"The curve is drawn from nameplate figures. LoadTurbine reads an exact one."},
	}
	knee := kneeShare * n.RatedSpeed
	cubic := func(speed float64) float64 { return speed*speed*speed - n.CutIn*n.CutIn*n.CutIn }
	bend := 1.5 * knee * knee * (n.RatedSpeed - knee) // the parabola's rise, given the cubic's slope at the knee
	full := cubic(knee) + bend
	for tenths := math.Round(10*n.CutIn) + 1; tenths/10 < n.RatedSpeed; tenths++ {
		speed := tenths / 10
		rise := cubic(speed)
		if speed > knee {
			left := (n.RatedSpeed - speed) / (n.RatedSpeed - knee)
			rise = full - bend*left*left
		}
		t.Speeds, t.Powers = append(t.Speeds, speed), append(t.Powers, n.RatedPower*rise/full)
	}
	t.Speeds, t.Powers = append(t.Speeds, n.RatedSpeed, n.CutOut), append(t.Powers, n.RatedPower, n.RatedPower)
	return t
}
