package mcp

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"hindcast/mcp/met"
)

var epoch = time.Date(2020, 1, 1, 0, 0, 0, 0, time.UTC)

// hourlySeries returns a series that starts at epoch.
func hourlySeries(name string, speed, direction []float64) *met.Series {
	return &met.Series{Site: met.UnknownSite(name), Start: epoch, Step: time.Hour, Speed: speed, Direction: direction}
}

// pairStudy returns a study of one reference.
func pairStudy(x, y, direction []float64) Study {
	return Study{Target: hourlySeries("Site", y, nil), References: []*met.Series{hourlySeries("Airport", x, direction)}}
}

// tabulate returns f(0) to f(n−1).
func tabulate(n int, f func(i int) float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = f(i)
	}
	return values
}

// firstRows returns the first n rows of s.
func firstRows(s *met.Series, n int) *met.Series { return s.Between(s.Start, s.Time(n)) }

// toyStations simulates a site and three references that share one persistent wind.
func toyStations(rows int) (site *met.Series, references []*met.Series) {
	random := rand.New(rand.NewPCG(1, 2))
	stations := make([]*met.Series, 4)
	for i, name := range []string{"Site", "North", "East", "West"} {
		place := float64(i)
		stations[i] = &met.Series{
			Site:  met.Site{Name: name, Lat: 52 + 0.1*place, Lon: 5 - 0.05*place*place, Elevation: 10 * place, Height: 10},
			Start: epoch, Step: time.Hour, Simulated: true,
		}
	}
	u, v := 0.0, 0.0
	for row := range rows {
		u, v = 0.8*u+3*random.NormFloat64(), 0.8*v+3*random.NormFloat64()
		for i, s := range stations {
			speed, direction := met.FromComponents(u+1+0.7*random.NormFloat64(), v+0.7*random.NormFloat64())
			s.Speed = append(s.Speed, speed*(1.2-0.1*float64(i)+0.1*math.Sin(direction*math.Pi/180+float64(i))))
			s.Direction = append(s.Direction, direction)
			s.Temperature = append(s.Temperature, 10+8*math.Sin(float64(row)/40)+random.NormFloat64())
			s.Pressure = append(s.Pressure, 1010+u+random.NormFloat64())
			s.Humidity = append(s.Humidity, 60+30*random.Float64())
		}
	}
	return stations[0], stations[1:]
}

// toyStudy returns a study whose campaign is the first half of the site's record.
func toyStudy(rows int) (study Study, site *met.Series) {
	site, references := toyStations(rows)
	return Study{Target: firstRows(site, rows/2), References: references}, site
}

// succeeds returns value, for a call that has no reason to fail.
func succeeds[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func fitted(t testing.TB, study Study, method Method) *Model {
	t.Helper()
	model, err := study.Fit(t.Context(), method)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func wantNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) && !(math.IsNaN(got) && math.IsNaN(want)) {
		t.Errorf("%s is %.10g, want %.10g ± %g", what, got, want, tolerance)
	}
}

// wantColumn compares two columns, in which NaN equals NaN.
func wantColumn(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) && !(math.IsNaN(got[i]) && math.IsNaN(want[i])) {
			t.Fatalf("%s[%d] is %.12g, want %.12g ± %g", what, i, got[i], want[i], tolerance)
		}
	}
}

func wantMention(t testing.TB, text string, phrases ...string) {
	t.Helper()
	text = strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("no %q in: %s", phrase, text)
		}
	}
}

func wantRefusal(t testing.TB, err error, phrases ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", phrases)
	}
	wantMention(t, err.Error(), phrases...)
}
