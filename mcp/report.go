package mcp

import (
	"fmt"
	"math"
	"slices"
)

// Part is one fit within a model, and one row of its table. A plain method has
// one part, Sectors has one per sector, and Hybrid has those of each reference.
type Part struct {
	Reference  string      // the station's name; empty when the part reads several
	Sector     string      // such as "345°–15°" or "all"; empty without Sectors
	Records    int         // concurrent records that the part was given
	Parameters []Parameter // what it learnt
}

// Parameter is one number that a fit learnt.
type Parameter struct {
	Name  string  `json:"name"`           // such as "slope"
	Unit  string  `json:"unit,omitempty"` // such as "m/s"; may be empty
	Value float64 `json:"value"`          // in that unit
}

// Value returns the parameter of that name, or NaN when the part has none.
func (p Part) Value(name string) float64 {
	for _, parameter := range p.Parameters {
		if parameter.Name == name {
			return parameter.Value
		}
	}
	return math.NaN()
}

// report is what a predictor says of itself in the model's table, in fresh slices.
// Parameters of one name share a column. Notes and warnings are whole sentences.
type report struct {
	parts    []Part
	notes    []string
	warnings []string
}

// onePart is the report of a plain method.
func onePart(records int, parameters ...Parameter) report {
	return report{parts: []Part{{Records: records, Parameters: parameters}}}
}

// include adds another report's parts, and those of its remarks that are new.
func (r *report) include(other report) {
	r.parts = append(r.parts, other.parts...)
	r.notes = appendNew(r.notes, other.notes...)
	r.warnings = appendNew(r.warnings, other.warnings...)
}

func appendNew(list []string, texts ...string) []string {
	for _, text := range texts {
		if !slices.Contains(list, text) {
			list = append(list, text)
		}
	}
	return list
}

// tally counts the rows that a prediction treated specially, by label.
type tally []labelledCount

type labelledCount struct {
	label string
	count int
}

func (t *tally) add(label string, count int) {
	if count == 0 {
		return
	}
	for i := range *t {
		if (*t)[i].label == label {
			(*t)[i].count += count
			return
		}
	}
	*t = append(*t, labelledCount{label, count})
}

func (t *tally) include(other tally) {
	for _, entry := range other {
		t.add(entry.label, entry.count)
	}
}

func (t tally) notes() []string {
	notes := make([]string, len(t))
	for i, entry := range t {
		notes[i] = fmt.Sprintf("%s: %d.", entry.label, entry.count)
	}
	return notes
}
