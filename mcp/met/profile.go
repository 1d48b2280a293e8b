package met

import (
	"fmt"
	"math"
	"strings"
	"time"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/table"
)

// Profile holds the mean speed by hour of the day, or by month of the year, in UTC.
type Profile struct {
	Name      string    // of the station
	Seasonal  bool      // whether it runs over the 12 months rather than the 24 hours
	Labels    []string  // "00:00" to "23:00", or "Jan" to "Dec"
	Mean      []float64 // m/s; NaN where there are no speeds
	Count     []int     // number of speeds in each mean
	Coverage  []float64 // Count over the number of such rows in the record, from 0 to 1
	Simulated bool      // whether it comes from simulated data
}

// DailyProfile returns the mean speed in each hour of the day, in UTC. Shift the series first for local time.
func (s *Series) DailyProfile() (*Profile, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := s.requireStepWithin(12*time.Hour, "daily profiles"); err != nil {
		return nil, err
	}
	p := &Profile{}
	for hour := range 24 {
		p.Labels = append(p.Labels, fmt.Sprintf("%02d:00", hour))
	}
	p.fill(s, time.Time.Hour)
	return p, nil
}

// SeasonalProfile returns the mean speed in each month of the year, over all years.
func (s *Series) SeasonalProfile() (*Profile, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	if err := s.requireStepWithin(31*day, "seasonal profiles"); err != nil {
		return nil, err
	}
	p := &Profile{Seasonal: true}
	for month := time.January; month <= time.December; month++ {
		p.Labels = append(p.Labels, month.String()[:3])
	}
	p.fill(s, func(t time.Time) int { return int(t.Month()) - 1 })
	return p, nil
}

// MeanOfMonthlyMeans returns the plain mean of the twelve means of SeasonalProfile, in m/s. Unlike Mean,
// it gives no extra weight to a season that the record holds twice. A month with no speeds is an error.
func (s *Series) MeanOfMonthlyMeans() (float64, error) {
	p, err := s.SeasonalProfile()
	if err != nil {
		return math.NaN(), err
	}
	var empty []string
	for month, count := range p.Count {
		if count == 0 {
			empty = append(empty, p.Labels[month])
		}
	}
	if empty != nil {
		return math.NaN(), fmt.Errorf("the mean of monthly means needs all twelve months, and %s has no speeds in %s", s.label(), strings.Join(empty, ", "))
	}
	return stat.Mean(p.Mean, nil), nil
}

func (p *Profile) fill(s *Series, classOf func(time.Time) int) {
	n, grid := len(p.Labels), s.Grid()
	p.Name, p.Simulated = s.Name, s.Simulated
	p.Mean, p.Count, p.Coverage = make([]float64, n), make([]int, n), make([]float64, n)
	rows := make([]int, n)
	for i, speed := range s.Speed {
		class := classOf(grid.Time(i))
		rows[class]++
		if !math.IsNaN(speed) {
			p.Mean[class] += speed
			p.Count[class]++
		}
	}
	for class, count := range p.Count {
		p.Mean[class] /= float64(count)
		p.Coverage[class] = float64(count) / float64(max(rows[class], 1))
	}
}

// Table shows each mean beside its count and coverage.
func (p *Profile) Table() *table.Table {
	subject, class := "Daily profile", "Hour (UTC)"
	if p.Seasonal {
		subject, class = "Seasonal profile", "Month"
	}
	t := &table.Table{
		Title:   title(subject, p.Name, p.Simulated),
		Columns: []table.Column{{Name: class}, speedColumn("Mean speed"), {Name: "Speeds"}, percentColumn("Coverage")},
	}
	for i, label := range p.Labels {
		t.Rows = append(t.Rows, []any{label, p.Mean[i], p.Count[i], 100 * p.Coverage[i]})
	}
	if mean, months := meanOf(p.Mean); p.Seasonal && months == 12 {
		t.Notes = []string{fmt.Sprintf("The mean of monthly means is %.3f m/s.", mean)}
	}
	return t
}

// String returns the table as text.
func (p *Profile) String() string { return p.Table().String() }
