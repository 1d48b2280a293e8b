package windfarm

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"hindcast/mcp/met"
)

const maxTurbines = 400

// Plant is a group of equal turbines on flat ground.
// Its zero value is nine GE 1.5 XLE in three rows, 7 by 3 diameters apart.
type Plant struct {
	// Turbine is the model at every position. The default is GE15XLE.
	Turbine *Turbine
	// HubHeight, in m, replaces the turbine's own.
	HubHeight float64

	Rows          int     // number of rows, one behind the other; the default is 3
	Columns       int     // number of turbines in a row; the default is 3
	RowSpacing    float64 // between rows, in rotor diameters; the default is 7
	ColumnSpacing float64 // within a row, in rotor diameters; the default is 3
	Facing        float64 // the direction that the rows face, in degrees; the default is north
	// Positions replaces the rows and columns by any layout of up to 400 turbines.
	Positions []Position

	// Shear brings measured speeds to the hub.
	Shear Shear
	// MeasuredHeight, in m, replaces the Height of the wind data. Where neither is
	// known, speeds are taken to be at the hub, with a warning.
	MeasuredHeight float64
	// WakeDecay is the α by which a wake widens. The default is 0.5/ln(hub height/roughness).
	WakeDecay float64

	// AirDensity is in kg/m³. The default is 1.225.
	AirDensity float64
	// MeasuredDensity takes each row's air density from the series' temperature, pressure and humidity.
	MeasuredDensity bool
}

// Position is where a turbine stands, in m from any origin.
type Position struct {
	East  float64 // m
	North float64 // m
}

// Layout returns the turbines' positions: Positions if it is set, or else row by row from the front.
func (p Plant) Layout() ([]Position, error) {
	p, err := p.resolved()
	return p.Positions, err
}

// resolved returns a checked copy that shares no memory with p, with every default filled in.
func (p Plant) resolved() (Plant, error) {
	if p.Turbine == nil {
		p.Turbine = GE15XLE()
	}
	if err := p.Turbine.Validate(); err != nil {
		return Plant{}, err
	}
	p.Turbine = p.Turbine.clone()
	p.HubHeight = cmp.Or(p.HubHeight, p.Turbine.HubHeight)
	p.AirDensity = cmp.Or(p.AirDensity, met.StandardAirDensity)
	if err := p.validateSizes(); err != nil {
		return Plant{}, err
	}
	p.WakeDecay = cmp.Or(p.WakeDecay, 0.5/math.Log(p.HubHeight/p.Shear.roughness()))

	p.Positions = slices.Clone(p.Positions)
	if len(p.Positions) == 0 {
		p.Rows, p.Columns = cmp.Or(p.Rows, 3), cmp.Or(p.Columns, 3)
		p.RowSpacing, p.ColumnSpacing = cmp.Or(p.RowSpacing, 7), cmp.Or(p.ColumnSpacing, 3)
		if err := p.validateRows(); err != nil {
			return Plant{}, err
		}
		p.Positions = p.rectangle()
	} else if p.Rows != 0 || p.Columns != 0 {
		return Plant{}, errors.New("the plant has both Positions and Rows or Columns: set one or the other")
	}
	if err := p.validatePositions(); err != nil {
		return Plant{}, err
	}
	return p, nil
}

func (p Plant) validateSizes() error {
	switch {
	case !positive(p.Turbine.Diameter):
		return fmt.Errorf("wakes need the rotor diameter of turbine %q, which is %g: set its Diameter", p.Turbine.Name, p.Turbine.Diameter)
	case !positive(p.HubHeight):
		return fmt.Errorf("the hub height of turbine %q is %g: set the plant's HubHeight", p.Turbine.Name, p.HubHeight)
	case p.MeasuredHeight != 0 && !positive(p.MeasuredHeight):
		return fmt.Errorf("the MeasuredHeight is %g m, and must be above 0", p.MeasuredHeight)
	case !(p.WakeDecay >= 0 && p.WakeDecay <= 1):
		return fmt.Errorf("the WakeDecay is %g, and must be from 0 to 1", p.WakeDecay)
	case !(p.AirDensity >= 0.5 && p.AirDensity <= 2):
		return fmt.Errorf("the AirDensity is %g, and must be from 0.5 to 2 kg/m³", p.AirDensity)
	}
	_, err := p.Shear.Factor(p.HubHeight, p.HubHeight)
	return err
}

func (p Plant) validateRows() error {
	switch {
	case p.Rows < 1 || p.Columns < 1 || p.Rows > maxTurbines/p.Columns:
		return fmt.Errorf("the plant has %d Rows and %d Columns: it needs from 1 to %d turbines", p.Rows, p.Columns, maxTurbines)
	case !positive(p.RowSpacing) || !positive(p.ColumnSpacing):
		return fmt.Errorf("RowSpacing and ColumnSpacing are %g and %g diameters, and must be above 0", p.RowSpacing, p.ColumnSpacing)
	case !(math.Abs(p.Facing) <= 360):
		return fmt.Errorf("the plant is Facing %g, which is not a direction in degrees", p.Facing)
	}
	return nil
}

func (p Plant) validatePositions() error {
	if len(p.Positions) > maxTurbines {
		return fmt.Errorf("%d turbines are more than the limit of %d", len(p.Positions), maxTurbines)
	}
	for i, a := range p.Positions {
		if !positive(1 + math.Hypot(a.East, a.North)) {
			return fmt.Errorf("turbine %d has no position: %g m east, %g m north", i+1, a.East, a.North)
		}
		for j, b := range p.Positions[:i] {
			if gap := math.Hypot(a.East-b.East, a.North-b.North); gap < p.Turbine.Diameter*(1-1e-9) {
				return fmt.Errorf("turbines %d and %d stand %.4g m apart, less than the rotor's %g m: positions are in metres",
					j+1, i+1, gap, p.Turbine.Diameter)
			}
		}
	}
	return nil
}

func (p Plant) rectangle() []Position {
	east, north := met.Components(1, p.Facing) // the way that a wind from the front blows
	var positions []Position
	for row := range p.Rows {
		for column := range p.Columns {
			behind := float64(row) * p.RowSpacing * p.Turbine.Diameter
			beside := float64(column) * p.ColumnSpacing * p.Turbine.Diameter
			positions = append(positions, Position{East: behind*east - beside*north, North: behind*north + beside*east})
		}
	}
	return positions
}

// describe says what a resolved plant consists of.
func (p Plant) describe() string {
	layout := "at the given positions"
	if p.Rows > 0 {
		layout = fmt.Sprintf("in %d rows that face %g°, %g by %g diameters apart", p.Rows, p.Facing, p.RowSpacing, p.ColumnSpacing)
	}
	return fmt.Sprintf("%d × %s %s; hub at %g m; wake decay %.3f.", len(p.Positions), p.Turbine.label(), layout, p.HubHeight, p.WakeDecay)
}
