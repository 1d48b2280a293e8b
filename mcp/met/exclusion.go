package met

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"hindcast/mcp/table"
)

// Exclusion is a period in which a sensor's readings are not to be used.
type Exclusion struct {
	// Sensor is a column's name in the source file ("Spd80mN"; see Series.Sensors), a quantity
	// ("Speed", "Direction", "Temperature", "Pressure", "Humidity"), or a station's name for all its columns.
	// Empty or "All" means every column. Letter case does not matter.
	Sensor string
	From   time.Time // start of the period; zero means since the record began
	To     time.Time // end of the period, itself not excluded; zero means until the record ends
	Reason string    // such as "Icing"
}

// Exclusions is a table of periods to remove from a series. See Series.Exclude.
type Exclusions []Exclusion

// Exclude returns the series with NaN in every row that overlaps an excluded period. Its notes count the
// values removed for each reason, and name the sensors that the series does not have.
// If it has none of them, that is an error.
func (s *Series) Exclude(exclusions Exclusions) (*Series, error) {
	kept, err := (&Network{Stations: []*Series{s}}).exclude(exclusions)
	if err != nil {
		return nil, err
	}
	series := kept.Stations[0]
	series.Notes = append(series.Notes, kept.Notes...)
	return series, nil
}

// Exclude applies one table of exclusions to every station, or to every height of a mast. See Series.Exclude.
func (n *Network) Exclude(exclusions Exclusions) (*Network, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	return n.exclude(exclusions)
}

func (n *Network) exclude(exclusions Exclusions) (*Network, error) {
	for i, e := range exclusions {
		if !e.To.IsZero() && !e.To.After(e.From) {
			return nil, fmt.Errorf("exclusion %d ends at %s, which is not after its start at %s", i+1, stamp(e.To), stamp(e.From))
		}
	}
	kept := &Network{Notes: slices.Clone(n.Notes)}
	applied := make(map[string]bool)
	var sensors, foreign []string
	for _, s := range n.Stations {
		if err := s.validateShape(); err != nil {
			return nil, err
		}
		kept.Stations = append(kept.Stations, s.without(exclusions, applied))
		sensors = append(sensors, s.label()+" has "+s.sensorNames())
	}
	for _, e := range exclusions {
		if !applied[e.Sensor] && !slices.Contains(foreign, e.Sensor) {
			foreign = append(foreign, e.Sensor)
		}
	}
	if foreign != nil && len(applied) == 0 {
		return nil, fmt.Errorf("no exclusion applies: they name %s, but %s", someOf(foreign), someOf(sensors))
	}
	if foreign != nil {
		kept.Notes = append(kept.Notes, fmt.Sprintf("Exclusions for sensors that are not here were passed over: %s.", someOf(foreign)))
	}
	return kept, nil
}

// without applies the exclusions that concern s, and marks their sensors in applied.
func (s *Series) without(exclusions Exclusions, applied map[string]bool) *Series {
	kept, grid := s.Clone(), s.Grid()
	columns := kept.columns()
	var causes []string
	removed := make(map[string]int)
	for _, e := range exclusions {
		first, end := grid.rowsBefore(e.From.Add(1-s.Step)), grid.Len
		if !e.To.IsZero() {
			end = grid.rowsBefore(e.To)
		}
		for _, c := range columns {
			if *c.values == nil || !e.concerns(s, c) {
				continue
			}
			cause := c.name
			if e.Reason != "" {
				cause += " (" + e.Reason + ")"
			}
			if _, seen := removed[cause]; !seen {
				causes = append(causes, cause)
			}
			removed[cause] += erase((*c.values)[first:end])
			applied[e.Sensor] = true
		}
	}
	for _, cause := range causes {
		kept.note("Excluded %d values of %s.", removed[cause], cause)
	}
	return kept
}

func (e Exclusion) concerns(s *Series, c column) bool {
	sensor := strings.TrimSpace(e.Sensor)
	return slices.ContainsFunc([]string{"", "All", s.Name, c.name, c.sensor}, func(name string) bool {
		return strings.EqualFold(sensor, name)
	})
}

func (s *Series) sensorNames() string {
	var names []string
	for _, c := range s.columns() {
		if *c.values != nil && c.sensor != "" {
			names = append(names, fmt.Sprintf("%s (%s)", c.name, c.sensor))
		} else if *c.values != nil {
			names = append(names, c.name)
		}
	}
	return strings.Join(names, ", ")
}

// erase makes the values missing, and returns how many were not already.
func erase(values []float64) int {
	_, count := meanOf(values)
	for i := range values {
		values[i] = math.NaN()
	}
	return count
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string) string {
	const shown = 8
	if len(names) <= shown {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:shown], ", "), len(names)-shown)
}

// Table shows one row per period.
func (exclusions Exclusions) Table() *table.Table {
	t := &table.Table{
		Title:   "Exclusions",
		Columns: []table.Column{{Name: "Sensor"}, {Name: "From"}, {Name: "To"}, {Name: "Reason"}},
	}
	for _, e := range exclusions {
		row := []any{e.Sensor, nil, nil, e.Reason}
		if e.Sensor == "" {
			row[0] = "All"
		}
		if !e.From.IsZero() {
			row[1] = e.From.UTC()
		}
		if !e.To.IsZero() {
			row[2] = e.To.UTC()
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// String returns the table as text.
func (exclusions Exclusions) String() string { return exclusions.Table().String() }
