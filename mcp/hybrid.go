package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"hindcast/mcp/internal/parallel"
	"hindcast/mcp/met"
)

// Hybrid is Zhang's method: it fits each reference on its own overlap with the
// target, and takes a weighted mean of their predictions. Where a reference is
// missing, the other weights are scaled to sum to 1. A reference that cannot be
// fitted is left out, with a warning.
//
// Averaging stations lowers the RMSE but shrinks the variance, and so the energy.
type Hybrid struct {
	// Method is fitted to every reference. The default is Linear.
	Method Method
	// Methods, in place of Method, gives each reference its own, in their order.
	Methods []Method
	// Weighting is the rule for the weights. The default is the paper's.
	Weighting Weighting
	// Weights, in place of Weighting, gives each reference its own, in their
	// order. They are scaled to sum to 1.
	Weights []float64
}

// String names the method and its settings.
func (m Hybrid) String() string {
	var names []string
	for _, method := range m.components() {
		names = append(names, fmt.Sprint(method))
	}
	name := "hybrid of " + strings.Join(names, ", ")
	switch {
	case len(m.Weights) > 0:
		name += fmt.Sprintf(" with weights %.4g", m.Weights)
	case m.Weighting != ZhangWeights:
		name += " with " + m.Weighting.String()
	}
	return name
}

// components returns one method for all the references, or one for each.
func (m Hybrid) components() []Method {
	if len(m.Methods) > 0 {
		return m.Methods
	}
	return []Method{orLinear(m.Method)}
}

// wrapped returns the hybrid with each of its methods passed through wrap.
func (m Hybrid) wrapped(wrap func(Method) Method) Hybrid {
	if len(m.Methods) == 0 {
		m.Method = wrap(orLinear(m.Method))
	}
	m.Methods = slices.Clone(m.Methods)
	for i, method := range m.Methods {
		m.Methods[i] = wrap(method)
	}
	return m
}

func (m Hybrid) traits() traits {
	userCode := slices.ContainsFunc(m.components(), func(method Method) bool { return method.traits().userCode })
	return traits{manyReferences: true, userCode: userCode}
}

func (m Hybrid) frozen() (Method, error) {
	if m.Method != nil && len(m.Methods) > 0 {
		return nil, errors.New("the Hybrid has both Method and Methods: set one")
	}
	if m.Weighting != ZhangWeights && len(m.Weights) > 0 {
		return nil, errors.New("the Hybrid has both Weighting and Weights: set one")
	}
	var failure error
	m.Weights = slices.Clone(m.Weights)
	m = m.wrapped(func(method Method) Method {
		method, err := freeze(method)
		if err != nil && failure == nil {
			failure = fmt.Errorf("inside the Hybrid: %w", err)
		}
		return method
	})
	return m, failure
}

func (m Hybrid) train(ctx context.Context, s *sample) (predictor, error) {
	n := len(s.references)
	if len(m.Methods) > 0 && len(m.Methods) != n {
		return nil, fmt.Errorf("it has %s for %s", counted(len(m.Methods), "method"), counted(n, "reference"))
	}
	weights, err := m.weights(s)
	if err != nil {
		return nil, err
	}
	methods := m.components()
	someVane := slices.ContainsFunc(s.references, func(reference *met.Series) bool { return reference.Direction != nil })
	fit := &blend{Components: make([]component, n)}
	err = parallel.For(ctx, n, m.traits().userCode, func(i int) error {
		own, method := s.only(i), methods[i%len(methods)]
		c := &fit.Components[i]
		c.Reference, c.Records = own.references[0].Name, len(own.rows)
		if len(m.Methods) > 0 {
			c.Method = method.String()
		}
		if sectors, ok := method.(Sectors); ok && sectors.By == nil && own.references[0].Direction == nil && someVane {
			method = withoutDefaultSectors(orLinear(sectors.Method))
			c.Method = fmt.Sprintf("%v without sectors, as %s has no directions", method, c.Reference)
		}
		if len(own.rows) < fewestConcurrent {
			c.Failure = fmt.Sprintf("it has too little overlap, %s (%s; the campaign is %s)",
				counted(len(own.rows), "concurrent record"), validPeriod(own.references[0]), s.period())
			return nil
		}
		trained, err := train(ctx, method, own)
		switch {
		case isUnfit(err):
			c.Failure = err.Error()
		case err != nil:
			return fmt.Errorf("reference %s: %w", c.Reference, err)
		default:
			c.Fit.predictor, c.Weight = trained, weights[i]
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	total, failures := 0.0, []string{}
	for _, c := range fit.Components {
		if total += c.Weight; c.Failure != "" {
			failures = append(failures, c.Reference+": "+c.Failure)
		}
	}
	if total == 0 {
		return nil, unfit("no reference with a weight can be fitted. %s", strings.Join(failures, "; "))
	}
	for i := range fit.Components {
		fit.Components[i].Weight /= total
	}
	return fit, nil
}

// validPeriod says between which times a series has speeds.
func validPeriod(s *met.Series) string {
	first := slices.IndexFunc(s.Speed, func(speed float64) bool { return !math.IsNaN(speed) })
	if first < 0 {
		return "it has no speeds"
	}
	last := s.Len() - 1
	for math.IsNaN(s.Speed[last]) {
		last--
	}
	return "it covers " + met.Grid{Start: s.Time(first), Step: s.Step, Len: last - first + 1}.String()
}

// blend is a weighted mean of one fit per reference.
type blend struct {
	Components []component `json:"components"`
}

type component struct {
	Reference string  `json:"reference"`
	Method    string  `json:"method,omitempty"` // where each reference has its own
	Records   int     `json:"records"`
	Weight    float64 `json:"weight"`
	Fit       stored  `json:"fit"`
	Failure   string  `json:"failure,omitempty"` // why there is no fit
}

func (b *blend) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	result := prediction{speed: make([]float64, len(rows))}
	weight := make([]float64, len(rows))
	present, weighted := make([]int32, len(rows)), int32(0)
	var east, north []float64
	for i, c := range b.Components {
		if c.Weight == 0 {
			continue
		}
		weighted++
		part, err := predict(ctx, c.Fit.predictor, f.withReferences(i), rows)
		if err != nil {
			return prediction{}, fmt.Errorf("reference %s: %w", c.Reference, err)
		}
		for k, speed := range part.speed {
			if !math.IsNaN(speed) {
				result.speed[k] += c.Weight * speed
				weight[k] += c.Weight
				present[k]++
			}
		}
		if part.direction != nil && east == nil {
			east, north = make([]float64, len(rows)), make([]float64, len(rows))
		}
		for k, direction := range part.direction {
			if !math.IsNaN(direction) {
				u, v := met.Components(c.Weight, direction)
				east[k], north[k] = east[k]+u, north[k]+v
			}
		}
		for _, entry := range part.counts {
			result.counts.add(c.Reference+": "+entry.label, entry.count)
		}
	}

	rescaled := 0
	for k := range rows {
		result.speed[k] = quotient(result.speed[k], weight[k])
		if present[k] > 0 && present[k] < weighted {
			rescaled++
		}
	}
	result.counts.add("Records with a reference missing, where the other weights were scaled up", rescaled)
	if east != nil {
		result.direction = make([]float64, len(rows))
		for k := range rows {
			_, result.direction[k] = met.FromComponents(east[k], north[k])
		}
	}
	return result, nil
}

func (b *blend) describe() report {
	var r report
	for _, c := range b.Components {
		own := onePart(c.Records)
		if c.Fit.predictor != nil {
			own = c.Fit.describe()
		} else {
			own.warnings = []string{fmt.Sprintf("Left out, because %s.", c.Failure)}
		}
		if c.Method != "" {
			own.notes = append([]string{fmt.Sprintf("Fitted by %s.", c.Method)}, own.notes...)
		}
		for i, part := range own.parts {
			own.parts[i].Reference = c.Reference
			own.parts[i].Parameters = append([]Parameter{{Name: "weight", Value: c.Weight}}, part.Parameters...)
		}
		for _, remarks := range [][]string{own.notes, own.warnings} {
			for i := range remarks {
				remarks[i] = c.Reference + ": " + remarks[i]
			}
		}
		r.include(own)
	}
	return r
}

func (*blend) kind() string { return "hybrid" }
