package met

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/table"
)

// Gaps lists the periods in which a series has no speed.
type Gaps struct {
	Name      string  // of the station
	Gaps      []Gap   // in order of time
	Share     float64 // of the rows that they take up, from 0 to 1
	Simulated bool    // whether it comes from simulated data
}

// Gap is a run of rows with no speed.
type Gap struct {
	From time.Time // start of the first missing row
	To   time.Time // end of the last
	Rows int       // number of missing rows
}

// Gaps returns every run of missing speeds.
func (s *Series) Gaps() (*Gaps, error) {
	if err := s.validateShape(); err != nil {
		return nil, err
	}
	g := &Gaps{Name: s.Name, Share: 1 - s.Coverage(), Simulated: s.Simulated}
	eachRun(s.Speed, math.IsNaN, func(first, end int) {
		g.Gaps = append(g.Gaps, Gap{From: s.Time(first), To: s.Time(end), Rows: end - first})
	})
	return g, nil
}

// eachRun visits each unbroken run of values that match.
func eachRun(values []float64, match func(float64) bool, visit func(first, end int)) {
	for end := 0; end < len(values); end++ {
		first := end
		for end < len(values) && match(values[end]) {
			end++
		}
		if end > first {
			visit(first, end)
		}
	}
}

// Table shows the 20 longest gaps, the longest first.
func (g *Gaps) Table() *table.Table {
	const shown = 20
	t := &table.Table{
		Title:   title("Gaps", g.Name, g.Simulated),
		Columns: []table.Column{{Name: "From"}, {Name: "To"}, {Name: "Length", Unit: "h", Format: "%.1f"}, {Name: "Rows"}},
		Notes:   []string{fmt.Sprintf("Gaps: %d, taking up %.2f%% of the record.", len(g.Gaps), 100*g.Share)},
	}
	longest := slices.Clone(g.Gaps)
	slices.SortStableFunc(longest, func(a, b Gap) int { return cmp.Compare(b.Rows, a.Rows) })
	if len(longest) > shown {
		longest = longest[:shown]
		t.Notes = append(t.Notes, fmt.Sprintf("The %d longest are shown; the field Gaps holds them all.", shown))
	}
	for _, gap := range longest {
		t.Rows = append(t.Rows, []any{gap.From, gap.To, gap.To.Sub(gap.From).Hours(), gap.Rows})
	}
	return t
}

// String returns the table as text.
func (g *Gaps) String() string { return g.Table().String() }
