package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"hindcast/mcp/internal/breaks"
	"hindcast/mcp/internal/panel"
	"hindcast/mcp/met"
	"hindcast/mcp/table"
)

// Consistency is the test of references for steps and drift, such as a move, a
// new anemometer or growing trees leave behind.
type Consistency struct {
	References []ReferenceConsistency // in the study's order
	Months     []time.Time            // the start of each month of the record, in UTC
	Simulated  bool                   // some reference is simulated
}

// ReferenceConsistency is the verdict on one reference.
type ReferenceConsistency struct {
	Name       string // of the station
	Tested     int    // months that were tested; 0 when it has fewer than 24
	Neighbours int    // references that share 24 months with it; with none, it is tested against its own mean
	Suspect    bool   // it has Changes
	// Changes are the steps and drift of 2% or more that its noise does not explain, in order of time.
	Changes []ReferenceChange
	// Anomaly is its speed against its neighbours' in each of the Months, in % from the
	// usual, with the effects of direction and season taken out. NaN is unknown.
	Anomaly []float64
	// Fitted is the part of Anomaly that the Changes explain, in %.
	Fitted []float64
}

// ReferenceChange is a step or a drift in a reference's speeds.
type ReferenceChange struct {
	From  time.Time `json:"from"`  // when it begins, to the month
	To    time.Time `json:"to"`    // when it is complete; for a step, the same as From
	Size  float64   `json:"size"`  // of later speeds over earlier ones, in %
	Error float64   `json:"error"` // standard error of Size, in %
	// Doubtful says that the change may instead be the only neighbour's or, with
	// no neighbour, the climate's. Auto leaves such a change as it is.
	Doubtful bool `json:"doubtful"`
}

// String describes the change, such as "a step of +10.2% in 2016-01".
func (c ReferenceChange) String() string {
	if c.From.Equal(c.To) {
		return fmt.Sprintf("a step of %+.1f%% in %s", c.Size, c.From.Format(monthLayout))
	}
	return fmt.Sprintf("a drift of %+.1f%% from %s to %s", c.Size, c.From.Format(monthLayout), c.To.Format(monthLayout))
}

const monthLayout = "2006-01"

// Consistency tests each reference against the others for steps and drift, over
// their whole record. It does not read the target, which may be nil. It takes two
// years of record, and three references to be sure which of them changed.
func (study Study) Consistency(ctx context.Context) (*Consistency, error) {
	if len(study.References) == 0 {
		return nil, errors.New("the study has no References to test")
	}
	if err := validateReferences(study.References); err != nil {
		return nil, err
	}
	grid, err := met.CommonGrid(study.References...)
	if err != nil {
		return nil, err
	}
	f, err := newFrame(met.Site{}, study.References, grid)
	if err != nil {
		return nil, err
	}
	return testConsistency(ctx, f, f.stations())
}

func (f *frame) stations() []panel.Station {
	stations := make([]panel.Station, len(f.references))
	for i, reference := range f.references {
		stations[i] = panel.NewStation(reference.Speed, reference.Direction)
	}
	return stations
}

// rowAt returns the first row that starts at or after t, from 0 to the frame's length.
func (f *frame) rowAt(t time.Time) int {
	if !t.Before(f.time(f.length)) {
		return f.length
	}
	return int((max(t.Sub(f.start), 0) + f.step - 1) / f.step)
}

// months returns the start of each month that the frame touches, and the rows at their edges.
func (f *frame) months() (starts []time.Time, edges []int) {
	first := f.start.UTC()
	for t := time.Date(first.Year(), first.Month(), 1, 0, 0, 0, 0, time.UTC); f.rowAt(t) < f.length; t = t.AddDate(0, 1, 0) {
		starts, edges = append(starts, t), append(edges, f.rowAt(t))
	}
	return starts, append(edges, f.length)
}

func testConsistency(ctx context.Context, f *frame, stations []panel.Station) (*Consistency, error) {
	months, edges := f.months()
	findings, err := breaks.Find(ctx, stations, edges)
	if err != nil {
		return nil, err
	}
	result := &Consistency{Months: months, Simulated: f.simulated}
	for i, finding := range findings {
		verdict := ReferenceConsistency{
			Name: f.references[i].Name, Tested: finding.Months, Neighbours: finding.Neighbours,
			Anomaly: logsToPercent(finding.Anomaly), Fitted: logsToPercent(finding.Fitted),
		}
		for k, change := range slices.Concat(finding.Changes, finding.Doubts) {
			verdict.Changes = append(verdict.Changes, ReferenceChange{
				From: months[change.First], To: months[change.Last], Doubtful: k >= len(finding.Changes),
				Size: 100 * math.Expm1(change.Size), Error: 100 * change.Error * math.Exp(change.Size),
			})
		}
		slices.SortStableFunc(verdict.Changes, func(a, b ReferenceChange) int { return a.From.Compare(b.From) })
		verdict.Suspect = len(verdict.Changes) > 0
		result.References = append(result.References, verdict)
	}
	return result, nil
}

func logsToPercent(logs []float64) []float64 {
	percent := make([]float64, len(logs))
	for k, value := range logs {
		percent[k] = 100 * math.Expm1(value)
	}
	return percent
}

// undoChanges returns the frame's speeds with the changes that are not doubtful divided out.
func undoChanges(f *frame, speed []float64, changes []ReferenceChange) []float64 {
	if len(changes) > 0 {
		speed = slices.Clone(speed)
	}
	for _, change := range changes {
		if change.Doubtful {
			continue
		}
		first, end := f.rowAt(change.From), f.rowAt(change.To)
		rate := math.Log1p(change.Size/100) / change.To.Sub(change.From).Hours()
		for row := first; row < end; row++ {
			speed[row] *= math.Exp(-rate * f.time(row).Sub(change.From).Hours())
		}
		for row := end; row < len(speed); row++ {
			speed[row] /= 1 + change.Size/100
		}
	}
	return speed
}

// warnings has a sentence for the reference's own changes, which ends in sequel, and one for its doubtful ones.
func (r ReferenceConsistency) warnings(sequel string) (warnings []string) {
	var own, doubtful []string
	for _, change := range r.Changes {
		if change.Doubtful {
			doubtful = append(doubtful, change.String())
		} else {
			own = append(own, change.String())
		}
	}
	if own != nil {
		warnings = append(warnings, fmt.Sprintf("Against its neighbours, %s shows %s. %s", r.Name, strings.Join(own, " and "), sequel))
	}
	if doubtful != nil {
		reason := "With one neighbour, the records do not say which of the two changed"
		if r.Neighbours == 0 {
			reason = "With no neighbour, that cannot be told from a change of climate"
		}
		warnings = append(warnings, fmt.Sprintf("%s shows %s. %s: read the stations' histories, or add a reference.", r.Name, strings.Join(doubtful, " and "), reason))
	}
	return warnings
}

const adviceOnSuspects = "Leave it out, shorten its record, or fit with Auto, which corrects it."

// Table shows one row for each change, and for each reference with none.
func (c *Consistency) Table() *table.Table {
	t := &table.Table{
		Title: titled("Consistency of the references", c.Simulated),
		Columns: []table.Column{
			{Name: "Reference"}, {Name: "Months"}, {Name: "Neighbours"}, {Name: "Finding"}, {Name: "When"},
			{Name: "Size", Unit: "%", Format: "%+.1f"}, {Name: "Standard error", Unit: "%", Format: "%.1f"},
		},
		Notes: []string{"Monthly mean speeds are compared with the neighbours', allowing for direction and season. Changes under 2%, and those that all references share, go unseen."},
	}
	for _, r := range c.References {
		add := func(cells ...any) { t.Rows = append(t.Rows, append([]any{r.Name, r.Tested, r.Neighbours}, cells...)) }
		switch {
		case r.Tested == 0:
			add(fmt.Sprintf("not tested: under %d months", breaks.FewestMonths), nil, nil, nil)
		case len(r.Changes) == 0:
			add("no change found", nil, nil, nil)
		}
		for _, change := range r.Changes {
			finding, when := "step", change.From.Format(monthLayout)
			if !change.From.Equal(change.To) {
				finding, when = "drift", when+" to "+change.To.Format(monthLayout)
			}
			if change.Doubtful {
				finding += ", doubtful"
			}
			add(finding, when, change.Size, change.Error)
		}
		if r.Tested > 0 && r.Neighbours == 0 {
			t.Notes = append(t.Notes, r.Name+" has no neighbour and is compared with its own mean, where only a large change shows.")
		}
		t.Warnings = append(t.Warnings, r.warnings(adviceOnSuspects)...)
	}
	return t
}

// String returns the table as text.
func (c *Consistency) String() string { return c.Table().String() }
