package mcp

import (
	"encoding/json"
	"fmt"
	"math"
)

// blankPredictor returns an empty predictor for JSON to fill, or nil for an
// unknown kind. Kinds and their fields are part of the format of saved models.
func blankPredictor(kind string) predictor {
	switch kind {
	case "line":
		return new(line)
	case "piecewise":
		return new(piecewise)
	case "vector":
		return new(vectorMap)
	case "matrix":
		return new(jointHistogram)
	case "mortimer":
		return new(binnedRatios)
	case "weibull kernel":
		return new(bivariateWeibull)
	case "bayes net":
		return new(bayesNetwork)
	case "sectors":
		return new(sectored)
	case "hybrid":
		return new(blend)
	case "network":
		return new(networkCurve)
	case "svr":
		return new(svrCurve)
	case "regression":
		return new(regression)
	case "auto":
		return new(autoFit)
	case "directed":
		return new(directed)
	}
	return nil
}

// stored is a predictor that JSON can write and read back, with its kind.
// A predictor holds its inner predictors in fields of this type.
type stored struct{ predictor }

type storedForm struct {
	Kind string          `json:"kind"`
	Fit  json.RawMessage `json:"fit"`
}

func (s stored) MarshalJSON() ([]byte, error) {
	if s.predictor == nil {
		return []byte("null"), nil
	}
	fit, err := json.Marshal(s.predictor)
	if err != nil {
		return nil, err
	}
	return json.Marshal(storedForm{s.kind(), fit})
}

func (s *stored) UnmarshalJSON(data []byte) error {
	var form *storedForm
	if err := json.Unmarshal(data, &form); err != nil || form == nil {
		return err
	}
	if s.predictor = blankPredictor(form.Kind); s.predictor == nil {
		return fmt.Errorf("it holds a fit of kind %q, which only a newer Hindcast knows", form.Kind)
	}
	return json.Unmarshal(form.Fit, s.predictor)
}

// gappy is a column that may hold NaN, which JSON writes as null.
type gappy []float64

func (g gappy) MarshalJSON() ([]byte, error) {
	if g == nil {
		return []byte("null"), nil
	}
	values := make([]*float64, len(g))
	for i := range g {
		if !math.IsNaN(g[i]) {
			values[i] = &g[i]
		}
	}
	return json.Marshal(values)
}

func (g *gappy) UnmarshalJSON(data []byte) error {
	var values []*float64
	if err := json.Unmarshal(data, &values); err != nil || values == nil {
		return err
	}
	*g = missing(len(values))
	for i, value := range values {
		if value != nil {
			(*g)[i] = *value
		}
	}
	return nil
}
