package mcp

import (
	"fmt"
	"math"
	"time"

	"hindcast/mcp/table"
	"hindcast/mcp/windfarm"
)

const hoursInYear = 8766

// WindIndexEstimate is one turbine's long-term output at the target, from how
// windy the campaign was at the reference.
type WindIndexEstimate struct {
	Turbine       string           // its name
	MeanPower     float64          // long-term, kW: CampaignPower/Index
	AnnualEnergy  float64          // long-term, MWh in a year of 8766 hours
	CampaignPower float64          // at the target, over the concurrent records, kW
	Index         float64          // the reference's mean power over those records, over its long-term mean power
	Months        []WindIndexMonth // of the campaign

	Basis // what it was made of
}

// WindIndexMonth is one calendar month of the campaign, in UTC.
type WindIndexMonth struct {
	Start       time.Time // its first day
	N           int       // concurrent records
	TargetPower float64   // mean, kW
	Index       float64   // the reference's mean power over its long-term mean power
}

// WindIndex estimates long-term energy from the first reference. Both stations'
// speeds go through the turbine's power curve as they are, and the campaign's
// energy is divided by the reference's index for the same records. A nil turbine
// is the GE 1.5 XLE.
func (study Study) WindIndex(turbine *windfarm.Turbine) (*WindIndexEstimate, error) {
	turbine, err := turbineOrDefault(turbine)
	if err != nil {
		return nil, err
	}
	s, basis, err := study.firstReference()
	if err != nil {
		return nil, err
	}
	x, y := s.pairs()
	campaign, longTerm := meanTurbinePower(turbine, x, 1), meanTurbinePower(turbine, s.references[0].Speed, 1)
	if campaign == 0 {
		return nil, fmt.Errorf("the %s gives no power at %s during the campaign, so there is no index", turbine.Name, basis.Reference)
	}
	e := &WindIndexEstimate{Turbine: turbine.Name, CampaignPower: meanTurbinePower(turbine, y, 1), Index: campaign / longTerm, Basis: basis}
	e.MeanPower = e.CampaignPower / e.Index
	e.AnnualEnergy = e.MeanPower * hoursInYear / 1000
	for first, end := 0, 0; first < len(x); first = end {
		year, month, _ := s.time(s.rows[first]).UTC().Date()
		start := time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
		for next := start.AddDate(0, 1, 0); end < len(x) && s.time(s.rows[end]).Before(next); {
			end++
		}
		e.Months = append(e.Months, WindIndexMonth{
			Start: start, N: end - first,
			TargetPower: meanTurbinePower(turbine, y[first:end], 1), Index: meanTurbinePower(turbine, x[first:end], 1) / longTerm,
		})
	}
	e.Notes = append(e.Notes, curveNotes(turbine)...)
	if m := newMoments(x, y); math.Abs(math.Log(m.meanX/m.meanY)) > math.Log(1.25) {
		e.Warnings = append(e.Warnings, fmt.Sprintf("The mean speeds are %.1f m/s at the reference and %.1f m/s at the target, so their energies do not swing alike. Bring both to hub height first.", m.meanX, m.meanY))
	}
	return e, nil
}

func turbineOrDefault(turbine *windfarm.Turbine) (*windfarm.Turbine, error) {
	if turbine == nil {
		turbine = windfarm.GE15XLE()
	}
	return turbine, turbine.Validate()
}

// meanTurbinePower returns the mean power in kW at the valid speeds times scale.
func meanTurbinePower(turbine *windfarm.Turbine, speeds []float64, scale float64) float64 {
	sum, n := 0.0, 0.0
	for _, speed := range speeds {
		if !math.IsNaN(speed) {
			sum, n = sum+turbine.Power(speed*scale), n+1
		}
	}
	return sum / n
}

// Table shows each month, the campaign and the long term.
func (e *WindIndexEstimate) Table() *table.Table {
	t := e.newTable("Wind index", table.Column{Name: "Period"}, table.Column{Name: "Records"},
		table.Column{Name: "Index", Format: "%.3f"}, table.Column{Name: "Target's power", Unit: "kW", Format: "%.1f"})
	t.Rows = [][]any{{"Long term", nil, 1.0, e.MeanPower}, {"Campaign", e.N, e.Index, e.CampaignPower}}
	for _, month := range e.Months {
		t.Rows = append(t.Rows, []any{month.Start.Format("2006-01"), month.N, month.Index, month.TargetPower})
	}
	t.Notes = append([]string{fmt.Sprintf("One %s gives %.0f MWh a year.", e.Turbine, e.AnnualEnergy)}, t.Notes...)
	return t
}

// String returns the table as text.
func (e *WindIndexEstimate) String() string { return e.Table().String() }
