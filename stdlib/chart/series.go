package chart

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"hindcast/mcp/met"
)

const speedLabel = "Wind speed (m/s)"

// checkSeries makes sure that there is at least one series, and that each has a speed to draw.
func checkSeries(all ...*met.Series) error {
	if len(all) == 0 {
		return errors.New("there is no series to draw")
	}
	for _, series := range all {
		if err := series.Validate(); err != nil {
			return err
		}
		if low, high := extent(series.Speed); low > high {
			return fmt.Errorf("cannot draw %s: it has no valid speed", nameOf(series))
		}
	}
	return nil
}

func nameOf(series *met.Series) string { return cmp.Or(series.Name, "unnamed series") }

// legendName tells a prediction from the site whose name it carries.
func legendName(series *met.Series) string {
	if predictedCount(series) == series.Count() && !strings.Contains(strings.ToLower(series.Name), "predict") {
		return nameOf(series) + ", predicted"
	}
	return nameOf(series)
}

// notePredicted says how much of a spliced series is a model's, which its name does not.
func (f *Figure) notePredicted(series *met.Series) {
	if predicted := predictedCount(series); predicted > 0 && predicted < series.Count() {
		f.note("%s of the records are predicted.", thousands(predicted))
	}
}

func numberRepeats(names []string) []string {
	seen := map[string]int{}
	for i, name := range names {
		if seen[name]++; seen[name] > 1 {
			names[i] = fmt.Sprintf("%s (%d)", name, seen[name])
		}
	}
	return names
}

// predictedCount returns how many of the valid speeds a model supplied.
func predictedCount(series *met.Series) (count int) {
	for i, predicted := range series.Predicted {
		if predicted && finite(series.Speed[i]) {
			count++
		}
	}
	return count
}

// titleFor names the station in a title when there is only one.
func titleFor(subject string, names ...string) string {
	if len(names) != 1 || names[0] == "" {
		return subject
	}
	return subject + ", " + names[0]
}

// errMissing is the answer to a nil or empty result.
func errMissing(what string) error {
	return fmt.Errorf("cannot draw the %s: it is nil, empty or incomplete", what)
}
