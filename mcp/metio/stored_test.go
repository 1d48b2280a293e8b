package metio

import (
	"testing"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/metio/internal/fetch"
)

// The files in testdata hold simulated values. They are never written again: they stand for users' files.

func TestAVersion1SeriesStillLoadsTheSame(t *testing.T) {
	want := &met.Series{
		Site:  met.Site{Name: "Mast, \"A\"", Lat: -33.5, Lon: 151.25, Elevation: 120, Height: 80},
		Start: utc("2011-03-01 00:00"), Step: 10 * time.Minute,
		Speed: []float64{5.25, nan, 0, 80}, Direction: []float64{359.5, nan, 0, 10},
		Temperature: []float64{-1.5, 0, nan, 2}, Pressure: []float64{1001.25, nan, 999, 998}, Humidity: []float64{50, 60, 70, nan},
		Sensors:   met.Sensors{Speed: "Spd80m", Direction: "Dir78m", Temperature: "T2m", Pressure: "P2m", Humidity: "RH2m", Clock: "UTC+10:00"},
		Predicted: []bool{false, false, false, true}, Simulated: true, Notes: []string{"Simulated values."},
	}
	if got := mustLoad(t, Loader{}, "testdata/series-v1.csv"); exactly(got) != exactly(want) {
		t.Errorf("got\n%s\nwant\n%s", exactly(got), exactly(want))
	}
}

func TestAVersion1CacheStillOpens(t *testing.T) {
	got, err := fetch.Cache("testdata/cache").Read("http://127.0.0.1/simulated.csv")
	if want := "time,speed\n2011-03-01 00:00,5.25\n"; err != nil || string(got) != want {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}
