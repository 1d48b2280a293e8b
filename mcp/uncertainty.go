package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"hindcast/mcp/table"
)

// Assessment holds the settings of an uncertainty analysis. The zero value works.
type Assessment struct {
	// Power gives the turbine's or plant's kW at a speed of the target's, in m/s. It
	// must include any step up to hub height. Without it, energy is that of a generic
	// turbine at a mean of 7.5 m/s, and is given in % of P50.
	Power func(speed float64) float64
	// Years is the length of a future period, such as 1, 10 or 20, whose mean the
	// result is for. It adds the variation from year to year. With 0, the result is
	// for the period of the references' record.
	Years int
	// Extra are parts that the data cannot show, such as the anemometer's calibration
	// or the power curve. A part with Speed and no Energy is carried through the power curve.
	Extra []UncertaintyPart
}

// Uncertainty is how far a model's long-term mean speed and energy can be trusted.
type Uncertainty struct {
	Speed     Exceedance        // long-term mean speed
	Energy    Exceedance        // gross energy in a year
	Parts     []UncertaintyPart // independent causes, which add in squares
	Target    string            // the site's name
	Method    string            // the method's name
	Simulated bool              // whether any of the data are simulated
	Notes     []string          // how the parts were found, and what they leave out
	Warnings  []string          // what may make the result misleading
}

// UncertaintyPart is one cause of uncertainty.
type UncertaintyPart struct {
	Name   string  // such as "Anemometer"
	Speed  float64 // standard deviation, in % of the mean speed
	Energy float64 // standard deviation, in % of the energy
}

// Exceedance is an estimate with normally distributed errors. No level is below 0.
type Exceedance struct {
	Unit      string  // of all but Deviation: "m/s", "MWh/year" or "% of P50"
	P50       float64 // the model's estimate
	P75       float64 // exceeded with a probability of 75%
	P90       float64 // exceeded with a probability of 90%
	Low       float64 // lower end of the 90% interval
	High      float64 // upper end of the 90% interval
	Deviation float64 // standard deviation, in % of P50
}

func newExceedance(unit string, estimate, deviation float64) Exceedance {
	e := Exceedance{Unit: unit, P50: estimate, Deviation: deviation}
	e.P75, e.P90, e.Low, e.High = e.P(75), e.P(90), e.P(95), e.P(5)
	return e
}

// P returns the level that is exceeded with a probability in %, such as P(99).
// It is NaN unless that lies between 0 and 100.
func (e Exceedance) P(percent float64) float64 {
	if !(percent > 0 && percent < 100) {
		return math.NaN()
	}
	return max(e.P50*(1-distuv.UnitNormal.Quantile(percent/100)*e.Deviation/100), 0)
}

// Uncertainty returns 90% intervals and P50, P75 and P90 for the long-term mean
// speed and energy. It fits the method about 14 more times. For a real power curve, a
// future period or parts of your own, use Assessment.
func (m *Model) Uncertainty(ctx context.Context) (*Uncertainty, error) {
	return Assessment{}.Uncertainty(ctx, m)
}

// Uncertainty returns 90% intervals and P50, P75 and P90 for the model's long-term
// mean speed and energy. It refits the method without each block of the campaign,
// and with each of the study's references in the place of the target.
func (a Assessment) Uncertainty(ctx context.Context, model *Model) (*Uncertainty, error) {
	if model.empty() {
		return nil, errNoModel
	}
	if model.method == nil {
		return nil, errors.New("uncertainty refits the method, which a loaded or applied model cannot: take the model from Study.Fit")
	}
	if err := a.validate(); err != nil {
		return nil, err
	}
	power, err := sampledCurve(ctx, a.Power)
	if err != nil {
		return nil, err
	}
	// A method that takes one reference is still back-tested on all of them.
	network, err := model.study.align()
	if err != nil {
		return nil, err
	}
	b, err := newBudget(model.method, model.training, network, model.longTerm.speed, power)
	if err != nil {
		return nil, err
	}
	if a.Years > 0 {
		if err := b.addFuture(a.Years); err != nil {
			return nil, err
		}
	}
	if err := b.measure(ctx); err != nil {
		return nil, fmt.Errorf("the uncertainty of %s: %w", model.name, err)
	}
	for _, part := range a.Extra {
		if part.Energy == 0 {
			part.Energy = part.Speed * b.sensitivity
		}
		b.parts = append(b.parts, part)
	}
	return a.result(model, b), nil
}

func (a Assessment) validate() error {
	if a.Years < 0 {
		return fmt.Errorf("the assessment's Years is %d: it must be 0 or more", a.Years)
	}
	for _, part := range a.Extra {
		if err := errors.Join(checkSetting("Speed", part.Speed), checkSetting("Energy", part.Energy)); err != nil {
			return fmt.Errorf("the extra part %q: %w", part.Name, err)
		}
	}
	return nil
}

func (a Assessment) result(model *Model, b *budget) *Uncertainty {
	total := b.total()
	u := &Uncertainty{
		Speed:  newExceedance("m/s", b.estimate[ofSpeed], total[ofSpeed]),
		Energy: newExceedance("MWh/year", b.estimate[ofEnergy]*yearLength.Hours()/1000, total[ofEnergy]),
		Parts:  b.parts, Target: model.frame.site.Name, Method: model.name, Simulated: b.network.simulated,
		Notes: b.notes, Warnings: b.warnings,
	}
	if a.Power == nil {
		u.Energy = newExceedance("% of P50", 100, total[ofEnergy])
		u.Notes = append(u.Notes, "Energy is that of "+genericNote+". Set Assessment.Power for a real one.")
	}
	u.Notes = append(u.Notes, fmt.Sprintf("1%% more speed changes the energy by %.2f%%.", b.sensitivity))
	if a.Years == 0 {
		u.Notes = append(u.Notes, fmt.Sprintf("The result is for %s UTC. Set Assessment.Years for a future period.", model.frame.grid()))
	}
	if len(a.Extra) == 0 {
		u.Notes = append(u.Notes, "Errors of the anemometer, the shear, the power curve and the losses are not included. Add them in Assessment.Extra.")
	}
	return u
}

// Table shows the parts as standard deviations, their total, and the levels that follow.
func (u *Uncertainty) Table() *table.Table {
	t := &table.Table{
		Title:   titled(fmt.Sprintf("Uncertainty at %s: %s", u.Target, u.Method), u.Simulated),
		Columns: []table.Column{{Name: "Quantity"}, {Name: "Mean speed", Format: "%.3f"}, {Name: "Speed unit"}, {Name: "Energy", Format: "%.1f"}, {Name: "Energy unit"}},
	}
	level := func(name string, speed, energy float64) {
		t.Rows = append(t.Rows, []any{name, speed, u.Speed.Unit, energy, u.Energy.Unit})
	}
	deviation := func(name string, speed, energy float64) {
		t.Rows = append(t.Rows, []any{name, table.Number{Value: speed, Format: "%.2f"}, "%", table.Number{Value: energy, Format: "%.2f"}, "%"})
	}
	level("P50", u.Speed.P50, u.Energy.P50)
	level("P75", u.Speed.P75, u.Energy.P75)
	level("P90", u.Speed.P90, u.Energy.P90)
	level("90% interval, from", u.Speed.Low, u.Energy.Low)
	level("90% interval, to", u.Speed.High, u.Energy.High)
	deviation("Standard deviation, made of:", u.Speed.Deviation, u.Energy.Deviation)
	for _, part := range u.Parts {
		deviation(part.Name, part.Speed, part.Energy)
	}
	t.Notes, t.Warnings = append(t.Notes, u.Notes...), append(t.Warnings, u.Warnings...)
	return t
}

// String returns the table as text.
func (u *Uncertainty) String() string { return u.Table().String() }
