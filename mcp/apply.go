package mcp

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hindcast/mcp/met"
)

// Predict applies the model to other records of its references, such as later
// years, and returns the series over their whole period. They are averaged to the
// model's step. They are matched by name, in any order and with others among
// them; failing that, by position, with a note.
func (m *Model) Predict(ctx context.Context, references ...*met.Series) (*met.Series, error) {
	if m.empty() {
		return nil, errNoModel
	}
	var names []string
	for _, reference := range m.frame.references {
		names = append(names, reference.Name)
	}
	f, err := matchedFrame(m.campaign, names, references)
	if err != nil {
		return nil, err
	}
	result, err := predict(ctx, m.fit, f, f.allRows())
	if err != nil {
		return nil, fmt.Errorf("%s: %w", m.name, err)
	}
	series := m.series(f, result)
	series.Notes = append(series.Notes, f.notes...)
	return series, nil
}

// matchedFrame puts the references that stand for names on the campaign's intervals.
func matchedFrame(campaign *met.Series, names []string, references []*met.Series) (*frame, error) {
	if err := validateReferences(references); err != nil {
		return nil, err
	}
	var given []string
	for _, reference := range references {
		given = append(given, reference.Name)
	}
	order, notes, err := matchNames(names, given)
	if err != nil {
		return nil, err
	}
	f, err := newFrame(campaign.Site, gather(references, order), campaign.Grid())
	if err != nil {
		return nil, err
	}
	f.simulated = f.simulated || campaign.Simulated
	f.notes = append(f.notes, notes...)
	return f, nil
}

// matchNames returns the place in given of each wanted name.
func matchNames(wanted, given []string) (order []int, notes []string, err error) {
	taken := make([]bool, len(given))
	for _, name := range wanted {
		place := -1
		for i := range given {
			if place < 0 && !taken[i] && given[i] == name {
				place, taken[i] = i, true
			}
		}
		order = append(order, place)
	}
	if !slices.Contains(order, -1) {
		return order, nil, nil
	}
	for i, place := range order {
		// A name that is known in another place shows that the positions are not to be trusted.
		if len(given) != len(wanted) || place >= 0 && place != i {
			return nil, nil, fmt.Errorf("the model needs the records of %s, and was given %s", quotedList(wanted), quotedList(given))
		}
		if order[i] = i; place < 0 && given[i] != "" {
			notes = append(notes, fmt.Sprintf("%s stands in for %s, on which the model was fitted.", given[i], wanted[i]))
		}
	}
	return order, notes, nil
}

func quotedList(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return `"` + strings.Join(names, `", "`) + `"`
}
