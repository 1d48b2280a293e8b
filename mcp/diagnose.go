package mcp

import (
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/met"
)

const (
	weakCorrelation = 0.5
	shortCampaign   = 180 * 24 * time.Hour
	// longestShift covers any mistake of time zone.
	longestShift = 14 * time.Hour
	// clearGain is the share of the unexplained variance that a shift must remove
	// to be reported. The weather's own travel time between stations removes less.
	clearGain = 0.1
)

// diagnose returns warnings about the study's data, whatever the method.
func (study Study) diagnose(s *sample) []string {
	var warnings []string
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if covered := time.Duration(len(s.rows)) * s.step; covered < shortCampaign {
		warn("The concurrent records add up to %.3g days, so the fit has not seen every season.", covered.Hours()/24)
	}
	if slices.Contains(study.Target.Predicted, true) {
		warn("Some of the speeds of %s are themselves predictions.", s.site.Name)
	}
	columns := make([][]float64, len(s.references))
	for i, reference := range s.references {
		columns[i] = gather(reference.Speed, s.rows)
		if identical(columns[i], s.speed) {
			warn("The reference %s has speeds identical to the target's.", reference.Name)
		}
		if twin := slices.IndexFunc(columns[:i], func(other []float64) bool { return identical(other, columns[i]) }); twin >= 0 {
			warn("The references %s and %s have identical speeds, so the second adds nothing.", s.references[twin].Name, reference.Name)
		}
		r, n := s.shiftedCorrelation(reference, 0, 1)
		if n >= fewestConcurrent && r < weakCorrelation {
			warn("The correlation with %s is only %.2f.", reference.Name, r)
		}
		shift, better := s.bestShift(reference)
		// The second bound keeps a short record's noise from passing for a gain.
		gain := max(clearGain, 4/math.Sqrt(float64(n)))
		if shift != 0 && better > r && 1-better*better < (1-gain)*(1-max(r, 0)*r) {
			direction := "later"
			if shift < 0 {
				direction, shift = "earlier", -shift
			}
			warn("A time shift would improve the fit: with the stamps of %s %s %s, the correlation with %s rises from %.3f to %.3f. Check the clocks, the time zones and whether stamps start or end an interval; Series.Shift mends them.",
				s.site.Name, interval(time.Duration(shift)*s.step), direction, reference.Name, r, better)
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

// bestShift returns by how many rows the target's stamps should move later to
// correlate best with the reference, and that correlation. It scans whole hours
// on a thinned sample, then climbs row by row on all of it.
func (s *sample) bestShift(reference *met.Series) (shift int, correlation float64) {
	hour := max(1, int(time.Hour/s.step))
	reach := max(1, int(longestShift/s.step))
	thinning := len(s.rows)/1500 | 1
	best := math.Inf(-1)
	for candidate := -reach / hour * hour; candidate <= reach; candidate += hour {
		if r, _ := s.shiftedCorrelation(reference, candidate, thinning); r > best {
			shift, best = candidate, r
		}
	}
	correlation, _ = s.shiftedCorrelation(reference, shift, 1)
	stride := max(1, hour/12)
	for _, move := range []int{stride, -stride} {
		for max(shift+move, -shift-move) <= reach {
			r, _ := s.shiftedCorrelation(reference, shift+move, 1)
			if r <= correlation {
				break
			}
			shift, correlation = shift+move, r
		}
	}
	return shift, correlation
}

// shiftedCorrelation pairs every thinning-th target speed with the reference's, shift rows later.
// It returns 0 for too few pairs.
func (s *sample) shiftedCorrelation(reference *met.Series, shift, thinning int) (r float64, pairs int) {
	var sumX, sumY, sumXX, sumYY, sumXY float64
	for k := 0; k < len(s.rows); k += thinning {
		row := s.rows[k] + shift
		if row < 0 || row >= s.length || math.IsNaN(reference.Speed[row]) {
			continue
		}
		x, y := reference.Speed[row], s.speed[k]
		sumX, sumY, sumXX, sumYY, sumXY = sumX+x, sumY+y, sumXX+x*x, sumYY+y*y, sumXY+x*y
		pairs++
	}
	n := float64(pairs)
	spread := (n*sumXX - sumX*sumX) * (n*sumYY - sumY*sumY)
	if pairs < fewestConcurrent || !(spread > 0) {
		return 0, pairs
	}
	return min(1, (n*sumXY-sumX*sumY)/math.Sqrt(spread)), pairs
}
