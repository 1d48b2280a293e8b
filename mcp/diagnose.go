package mcp

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/progress"
)

const (
	weakCorrelation = 0.5
	shortCampaign   = 180 * 24 * time.Hour
)

// diagnose returns warnings about the study's data, whatever the method.
func (study Study) diagnose(ctx context.Context, s *sample) []string {
	var warnings []string
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if covered := time.Duration(len(s.rows)) * s.step; covered < shortCampaign {
		warn("The concurrent records add up to %.3g days, so the fit has not seen every season.", covered.Hours()/24)
	}
	if slices.Contains(study.Target.Predicted, true) {
		warn("Some of the speeds of %s are themselves predictions.", s.site.Name)
	}
	target, columns := s.target(), make([][]float64, len(s.references))
	for i, reference := range s.references {
		columns[i] = gather(reference.Speed, s.rows)
		if identical(columns[i], s.speed) {
			warn("The reference %s has speeds identical to the target's.", reference.Name)
		}
		if twin := slices.IndexFunc(columns[:i], func(other []float64) bool { return identical(other, columns[i]) }); twin >= 0 {
			warn("The references %s and %s have identical speeds, so the second adds nothing.", s.references[twin].Name, reference.Name)
		}
		if m := newMoments(validPairs(columns[i], s.speed)); m.n >= fewestConcurrent && m.correlation() < weakCorrelation {
			warn("The correlation with %s is only %.2f.", reference.Name, m.correlation())
		}
		// A search that fails, on too few records or an interrupt, has nothing to warn of.
		if lags, err := met.FindLag(progress.Watch(ctx, nil), target, reference); err == nil && lags.Warning() != "" {
			warnings = append(warnings, lags.Warning())
		}
	}
	return warnings
}

// identical reports whether a and b agree wherever both have a value, and that is often enough to tell.
func identical(a, b []float64) bool {
	shared := 0
	for k := range a {
		if a[k] == b[k] {
			shared++
		} else if !math.IsNaN(a[k]) && !math.IsNaN(b[k]) {
			return false
		}
	}
	return shared >= fewestConcurrent
}
