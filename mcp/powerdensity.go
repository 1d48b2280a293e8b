package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
)

// Route is a way from the references to the target's wind power density, ½ρv³.
type Route int

const (
	// SeparateDensity predicts the speed and the air density by two models, and combines
	// them. The density's model reads the references' densities alone.
	SeparateDensity Route = iota
	// ConstantDensity predicts the speed, and holds the air density constant.
	ConstantDensity
	// DirectPowerDensity predicts the power density by one model.
	DirectPowerDensity
)

// String names the route.
func (r Route) String() string {
	if names := []string{"speed and density apart", "constant density", "direct"}; r >= 0 && int(r) < len(names) {
		return names[r]
	}
	return fmt.Sprintf("Route(%d)", int(r))
}

// PowerDensityMethod is a way to predict wind power density, after Díaz et al. (2017).
// It gives no speeds, so it goes to Study.PowerDensity and not to Study.Fit.
type PowerDensityMethod struct {
	// Route says what is predicted. The default is SeparateDensity, which won in the paper.
	Route Route
	// Method is an SVR or a MultipleLinear. The default is SVR{Inputs: SpeedsAndDirections}.
	Method Method
	// AirDensity, in kg/m³, is for ConstantDensity. The default is the campaign's mean.
	AirDensity float64
}

// String names the method and its settings.
func (m PowerDensityMethod) String() string { return fmt.Sprintf("%v; %s", m.learner(), m.routeName()) }

func (m PowerDensityMethod) routeName() string {
	if m.AirDensity != 0 {
		return fmt.Sprintf("%v of %g kg/m³", m.Route, m.AirDensity)
	}
	return m.Route.String()
}

func (m PowerDensityMethod) learner() Method {
	if m.Method == nil {
		return SVR{Inputs: SpeedsAndDirections}
	}
	return m.Method
}

// subModel is one regression that a route needs. Routes share those that are equal.
type subModel struct {
	regressor
	predicts quantity
}

const powerDensityQuantity quantity = "power density"

// routePlan is a checked PowerDensityMethod.
type routePlan struct {
	PowerDensityMethod
	subModels []subModel // the speed's or the power density's, then any for the air density
}

func (m PowerDensityMethod) plan() (routePlan, error) {
	method, err := freeze(m.learner())
	if err != nil {
		return routePlan{}, err
	}
	m.Method = method
	learner, ok := method.(interface{ regressor() regressor })
	switch {
	case !ok:
		return routePlan{}, fmt.Errorf("power density is predicted by mcp.SVR or mcp.MultipleLinear, not by %v", method)
	case m.AirDensity != 0 && m.Route != ConstantDensity:
		return routePlan{}, errors.New("the setting AirDensity goes only with Route: mcp.ConstantDensity")
	case m.AirDensity != 0 && !(m.AirDensity >= 0.2 && m.AirDensity <= 2):
		return routePlan{}, fmt.Errorf("the setting AirDensity is %g: it must be in kg/m³, from 0.2 to 2", m.AirDensity)
	}
	r := learner.regressor()
	p := routePlan{m, []subModel{{r, speedQuantity}}}
	switch m.Route {
	case ConstantDensity:
	case DirectPowerDensity:
		p.subModels[0].predicts = powerDensityQuantity
	case SeparateDensity:
		air := r
		air.inputs = min(r.inputs, Speeds) // only whether it reads every reference matters
		p.subModels = append(p.subModels, subModel{air, densityQuantity})
	default:
		return routePlan{}, fmt.Errorf("%v is no route: use a constant such as mcp.SeparateDensity", m.Route)
	}
	return p, r.check()
}

// airDensities returns the target's, at the sample's rows.
func (s *sample) airDensities() []float64 {
	return densitiesOf(s.frame, s.temperature, s.pressure, s.humidity, len(s.rows))
}

func (s *sample) needAirDensities() error {
	if math.IsNaN(validMean(s.airDensities())) {
		return fmt.Errorf("the air density at %s is unknown: the concurrent records need its temperature in °C and pressure in hPa", s.site.Name)
	}
	return nil
}

func powerDensities(speeds, densities []float64) []float64 {
	values := make([]float64, len(speeds))
	for k, speed := range speeds {
		values[k] = met.PowerDensity(speed, densities[k])
	}
	return values
}

// validMean is NaN where no value is valid.
func validMean(values []float64) float64 {
	valid, _ := validPairs(values, values)
	return stat.Mean(valid, nil)
}

// run trains on s and predicts some rows of its frame.
func (m subModel) run(ctx context.Context, s *sample, rows []int) (*regression, prediction, error) {
	features, y := m.windFeatures(s.frame), s.speed
	switch m.predicts {
	case densityQuantity:
		features, y = m.features(s.frame, densityQuantity), s.airDensities()
	case powerDensityQuantity:
		y = powerDensities(s.speed, s.airDensities())
	}
	fit, err := m.train(ctx, s, features, y)
	if err != nil {
		return nil, prediction{}, fmt.Errorf("the model of the %s: %w", m.predicts, err)
	}
	result, err := predict(ctx, fit, s.frame, rows)
	return fit, result, err
}

// constantDensity returns the density of the route of that name.
func (p routePlan) constantDensity(training *sample) float64 {
	if p.AirDensity != 0 {
		return p.AirDensity
	}
	return validMean(training.airDensities())
}

// combine turns the sub-models' predictions into power densities.
func (p routePlan) combine(training *sample, predictions [][]float64) []float64 {
	switch p.Route {
	case SeparateDensity:
		return powerDensities(predictions[0], predictions[1])
	case ConstantDensity:
		return powerDensities(predictions[0], slices.Repeat([]float64{p.constantDensity(training)}, len(predictions[0])))
	}
	return predictions[0]
}
