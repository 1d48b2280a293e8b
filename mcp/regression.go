package mcp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"hindcast/mcp/internal/svr"
)

// regression is a trained regressor. On its features' standardised columns it is
// the Machine or, where that is nil, Level plus a sum by Coefficients.
type regression struct {
	Features     []feature   `json:"features"`
	Means        []float64   `json:"means"`
	Deviations   []float64   `json:"deviations"`
	Precision    [][]float64 `json:"precision"` // the inverse of the columns' correlation matrix
	Level        float64     `json:"level"`
	Coefficients []float64   `json:"coefficients,omitempty"`
	Machine      *svr.Model  `json:"machine,omitempty"`

	Records    int       `json:"records"`
	Incomplete int       `json:"incomplete"`
	LeftOut    []feature `json:"left_out,omitempty"`
	Selected   bool      `json:"selected,omitempty"`
	Dropped    []feature `json:"dropped,omitempty"`
}

func (r *regression) standardise(columns [][]float64) {
	for j, column := range columns {
		floats.AddConst(-r.Means[j], column)
		floats.Scale(1/r.Deviations[j], column)
	}
}

// at evaluates standardised columns.
func (r *regression) at(ctx context.Context, columns [][]float64) ([]float64, error) {
	if r.Machine != nil {
		return r.Machine.Predict(ctx, columns)
	}
	values := slices.Repeat([]float64{r.Level}, len(columns[0]))
	for j, column := range columns {
		floats.AddScaled(values, r.Coefficients[j], column)
	}
	return values, ctx.Err()
}

func (r *regression) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	for _, x := range r.Features {
		reference := f.references[x.Reference]
		if x.Quantity == directionQuantity && reference.Direction == nil ||
			x.Quantity == densityQuantity && (reference.Temperature == nil || reference.Pressure == nil) {
			return prediction{}, fmt.Errorf("the model reads the %s, which these records lack", x)
		}
	}
	// Densities alone say little of the wind.
	readsWind := slices.ContainsFunc(r.Features, func(x feature) bool { return x.Quantity != densityQuantity })
	result := prediction{speed: make([]float64, 0, len(rows))}
	for chunk := range slices.Chunk(rows, 1<<13) {
		var columns, telling [][]float64
		for _, x := range r.Features {
			columns = append(columns, x.columns(f, chunk)...)
			if x.Quantity != densityQuantity || !readsWind {
				telling = append(telling, columns[len(columns)-1])
			}
		}
		blind := make([]bool, len(chunk))
		for k, row := range chunk {
			blind[k] = !f.covers(row) || !slices.ContainsFunc(telling, func(column []float64) bool { return !math.IsNaN(column[k]) })
		}
		r.standardise(columns)
		filled := fillGaps(columns, r.Precision)
		values, err := r.at(ctx, columns)
		if err != nil {
			return prediction{}, err
		}
		for k := range chunk {
			if blind[k] {
				values[k] = math.NaN()
			} else if filled[k] {
				result.counts.add("Records with a missing input, which was estimated from the others", 1)
			}
		}
		result.speed = append(result.speed, values...)
	}
	return result, nil
}

func (r *regression) describe() report {
	var result report
	if r.Machine != nil {
		result = onePart(r.Records, Parameter{Name: "inputs", Value: float64(len(r.Means))})
		if vectors := len(r.Machine.Vectors); vectors > 0 {
			result.parts[0].Parameters = append(result.parts[0].Parameters, Parameter{Name: "support vectors", Value: float64(vectors)})
		}
	} else {
		result.parts = r.coefficientParts()
	}
	if len(r.LeftOut) > 0 {
		result.notes = append(result.notes, "Left out as missing or constant: "+listFeatures(r.LeftOut)+".")
	}
	if len(r.Dropped) > 0 {
		result.notes = append(result.notes, "Dropped by selection, in order: "+listFeatures(r.Dropped)+".")
	} else if r.Selected {
		result.notes = append(result.notes, "Selection kept every input.")
	}
	if r.Incomplete > 0 {
		result.notes = append(result.notes, "Only records that have every input were trained on.")
	}
	if r.Incomplete > r.Records {
		result.warnings = append(result.warnings, "Most concurrent records lack some input and were not trained on: leave out the references with the longest gaps.")
	}
	return result
}

// coefficientParts gives the offset a part, and then each reference one.
func (r *regression) coefficientParts() []Part {
	parts := []Part{{Records: r.Records}}
	offset, j := r.Level, 0
	for i, x := range r.Features {
		if i == 0 || x.Reference != r.Features[i-1].Reference {
			parts = append(parts, Part{Reference: x.Station, Records: r.Records})
		}
		for _, name := range x.columnNames() {
			slope, part := r.Coefficients[j]/r.Deviations[j], &parts[len(parts)-1]
			part.Parameters = append(part.Parameters, Parameter{Name: "slope on " + name, Value: slope})
			offset, j = offset-slope*r.Means[j], j+1
		}
	}
	parts[0].Parameters = []Parameter{{Name: "offset", Unit: "m/s", Value: offset}}
	return parts
}

func (*regression) kind() string { return "regression" }

func featureNames(features []feature) []string {
	names := make([]string, len(features))
	for i, x := range features {
		names[i] = x.String()
	}
	return names
}

func listFeatures(features []feature) string { return strings.Join(featureNames(features), ", ") }
