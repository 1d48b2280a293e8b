package mcp

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"hindcast/mcp/met"
)

// Inputs says what SVR and MultipleLinear read from every reference.
type Inputs int

const (
	// Speeds is each reference's speed.
	Speeds Inputs = iota + 1
	// SpeedsAndDirections adds each direction, as the wind's two components.
	SpeedsAndDirections
	// SpeedsDirectionsAndDensities adds each air density, which needs temperature and pressure.
	SpeedsDirectionsAndDensities
)

// String names the inputs.
func (in Inputs) String() string {
	switch in {
	case 0:
		return "the default inputs"
	case Speeds:
		return "speeds"
	case SpeedsAndDirections:
		return "speeds and directions"
	case SpeedsDirectionsAndDensities:
		return "speeds, directions and densities"
	}
	return fmt.Sprintf("Inputs(%d)", int(in))
}

// quantity is something that a reference measures. The names are part of saved models.
type quantity string

const (
	speedQuantity     quantity = "speed"
	directionQuantity quantity = "direction"
	densityQuantity   quantity = "air density"
)

// feature is one quantity at one reference.
type feature struct {
	Reference int      `json:"reference"`
	Station   string   `json:"station"`
	Quantity  quantity `json:"quantity"`
}

func (x feature) String() string {
	if x.Quantity == directionQuantity { // they carry the speed too
		return "wind components at " + x.Station
	}
	return fmt.Sprintf("%s at %s", x.Quantity, x.Station)
}

// featuresOf lists the quantities at the first so many references.
func featuresOf(f *frame, references int, quantities ...quantity) []feature {
	var features []feature
	for i, reference := range f.references[:references] {
		for _, q := range quantities {
			features = append(features, feature{i, reference.Name, q})
		}
	}
	return features
}

// columnNames names the feature's columns as parameters of a linear fit.
func (x feature) columnNames() []string {
	if x.Quantity == directionQuantity {
		return []string{"eastward wind", "northward wind"}
	}
	return []string{string(x.Quantity)}
}

// lightWind is the speed, in m/s, up to which a missing direction means calm or
// variable, and not a broken vane.
const lightWind = 2

// columns returns the feature's values at some rows, with NaN where it has none.
func (x feature) columns(f *frame, rows []int) [][]float64 {
	reference := f.references[x.Reference]
	switch x.Quantity {
	case speedQuantity:
		return [][]float64{gather(reference.Speed, rows)}
	case densityQuantity:
		return [][]float64{densitiesOf(f, gather(reference.Temperature, rows), gather(reference.Pressure, rows), gather(reference.Humidity, rows), len(rows))}
	}
	u, v := missing(len(rows)), missing(len(rows))
	if reference.Direction == nil {
		return [][]float64{u, v}
	}
	for k, row := range rows {
		if speed, direction := reference.Speed[row], reference.Direction[row]; !math.IsNaN(direction) {
			u[k], v[k] = met.Components(speed, direction)
		} else if speed <= lightWind {
			u[k], v[k] = 0, 0
		}
	}
	return [][]float64{u, v}
}

// densitiesOf returns n air densities, all NaN where the columns give none.
func densitiesOf(f *frame, temperature, pressure, humidity []float64, n int) []float64 {
	weather := met.Series{Start: f.start, Step: f.step, Speed: missing(n), Temperature: temperature, Pressure: pressure, Humidity: humidity}
	if densities, err := weather.AirDensities(); err == nil {
		return densities
	}
	return weather.Speed
}

// fillGaps replaces each missing value of standardised columns by its least-squares
// estimate from the rest of its row: x_m = −P_mm⁻¹·P_mo·x_o, with P the inverse of the
// columns' correlation matrix. A linear fit then gives just what it would have given had it
// been trained without the missing inputs. It returns which rows had a gap.
func fillGaps(columns [][]float64, precision [][]float64) (filled []bool) {
	filled = make([]bool, len(columns[0]))
	patterns := map[string][]int{}
	pattern := make([]byte, len(columns))
	for k := range filled {
		for j, column := range columns {
			if pattern[j] = 0; math.IsNaN(column[k]) {
				pattern[j], filled[k] = 1, true
			}
		}
		if filled[k] {
			patterns[string(pattern)] = append(patterns[string(pattern)], k)
		}
	}
	for pattern, rows := range patterns {
		var absent []int
		for j := range columns {
			if pattern[j] == 1 {
				absent = append(absent, j)
			}
		}
		block, pull := mat.NewSymDense(len(absent), nil), mat.NewDense(len(absent), len(rows), nil)
		for a, j := range absent {
			for b, other := range absent[:a+1] {
				block.SetSym(a, b, precision[j][other])
			}
			sums := pull.RawRowView(a)
			for other, column := range columns {
				for i := 0; i < len(rows) && pattern[other] == 0; i++ {
					sums[i] -= precision[j][other] * column[rows[i]]
				}
			}
		}
		var factor mat.Cholesky
		if !factor.Factorize(block) || factor.SolveTo(pull, pull) != nil {
			continue // the rows keep their gaps, and get no prediction
		}
		for a, j := range absent {
			for i, k := range rows {
				columns[j][k] = pull.At(a, i)
			}
		}
	}
	return filled
}
