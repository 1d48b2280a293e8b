package met_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"hindcast/mcp/met"
)

func TestEveryOperationNamesTheFaultOfAHandBuiltSeries(t *testing.T) {
	with := func(change func(*met.Series)) *met.Series {
		s := series("2020-01-01", time.Hour, 1, 2, 3)
		change(s)
		return s
	}
	shapes := map[string]*met.Series{
		"nil":                        nil,
		"empty":                      {},
		"Step is 0s":                 with(func(s *met.Series) { s.Step = 0 }),
		"Step is 10ns":               with(func(s *met.Series) { s.Step = 10 }),
		"250 years":                  with(func(s *met.Series) { s.Step = 100 * 365 * day }),
		"3 in Speed, 1 in Direction": with(func(s *met.Series) { s.Direction = []float64{1} }),
		"0 in Predicted":             with(func(s *met.Series) { s.Predicted = []bool{} }),
	}
	values := map[string]*met.Series{
		"-999 in Speed[1], at 2020-01-01 01:00": with(func(s *met.Series) { s.Speed[1] = -999 }),
		"+Inf in Speed[0]":                      with(func(s *met.Series) { s.Speed[0] = math.Inf(1) }),
		"990 in Direction[2]":                   with(func(s *met.Series) { s.Direction = []float64{0, 360, 990} }),
	}
	good := series("2020-01-01", time.Hour, 1, 2, 3)
	useValues := func(s *met.Series) []error {
		return []error{
			s.Validate(), s.Years(2020, 2020).Shift(0).Validate(), errorOf(s.Average(day)), errorOf(met.Align(good, s)),
			errorOf(s.Sectors(12)), errorOf(s.Weibull()), errorOf(s.Histogram()), errorOf(s.Frequencies(12)), errorOf(s.AirDensities()),
			errorOf(s.MonthlyMeans()), errorOf(s.AnnualMeans()), errorOf(s.DailyProfile()), errorOf(s.MeanOfMonthlyMeans()),
			errorOf(met.FindLag(t.Context(), good, s)), errorOf(met.MMWD{}.Fit(t.Context(), s)),
			errorOf((&met.Network{Stations: []*met.Series{good}}).Rank(s)),
		}
	}
	for cause, s := range shapes {
		for _, err := range append(useValues(s), errorOf(s.Gaps()), errorOf(s.Clean()), errorOf(s.Exclude(nil)),
			errorOf(s.MonthlyCoverage()), errorOf(s.ShiftBetween(at("2020"), at("2021"), time.Hour))) {
			says(t, err, cause)
		}
		says(t, s.String(), cause)
	}
	for cause, s := range values {
		for _, err := range useValues(s) {
			says(t, err, cause)
		}
		says(t, s.String(), cause)
		same(t, "fault after Clean", must(s.Clean()).Validate(), nil)
	}
}

func TestYearsIncludeBothEnds(t *testing.T) {
	s := generated("2010-06-01", "2014-02-01", time.Hour, func(t time.Time) float64 { return float64(t.Year()) })
	part := s.Years(2011, 2012)
	same(t, "period", part.Grid(), "2011-01-01 00:00 to 2012-12-31 23:00")
	near(t, "mean", part.Mean(), (2011*8760+2012*8784.0)/(8760+8784), 1e-9)
	same(t, "all years", s.Years(1, 9999).Grid(), s.Grid())
	says(t, s.Years(2030, 2031).Validate(), "2030 to 2031", "2010-06-01 00:00 to 2014-01-31 23:00")
	says(t, s.Years(2012, 2011).Validate(), "2012 to 2011")
}

func TestBetweenKeepsRowsByTheirStart(t *testing.T) {
	s := series("2020-01-01", time.Hour, 0, 1, 2, 3, 4)
	same(t, "speeds", s.Between(at("2020-01-01 00:30"), at("2020-01-01 03:00")).Speed, []float64{1, 2})
}

func TestOperationsShareNoMemoryWithTheirInput(t *testing.T) {
	s := series("2020-01-01", time.Hour, 1, 2)
	s.Direction, s.Humidity, s.Predicted = []float64{10, 20}, []float64{50, 60}, []bool{false, false}
	s.Notes = append(make([]string, 0, 4), "first")
	before := s.Clone()
	for _, result := range []*met.Series{
		s.Clone(), s.Years(2020, 2020), s.Shift(time.Hour), must(s.Average(time.Hour)), must(s.Average(2 * time.Hour)),
		must(met.Align(s))[0], must(s.Clean()), must(s.ShiftBetween(at("2020"), at("2021"), time.Hour)),
	} {
		result.Speed[0], result.Direction[0], result.Humidity[0], result.Predicted[0], result.Notes[0] = 9, 9, 9, true, "changed"
	}
	same(t, "input", []any{s.Speed, s.Direction, s.Humidity, s.Predicted, s.Notes[:2]},
		[]any{before.Speed, before.Direction, before.Humidity, before.Predicted, []string{"first", ""}})
}

func TestDistanceIsAlongTheGreatCircle(t *testing.T) {
	for _, c := range []struct {
		a, b    met.Site
		degrees float64
	}{
		{met.Site{Lat: 10, Lon: 5}, met.Site{Lat: 11, Lon: 5}, 1},
		{met.Site{Lon: 179.5}, met.Site{Lon: -179.5}, 1},
		{met.Site{Lat: 60, Lon: 10}, met.Site{Lat: 60, Lon: 190}, 60},
		{met.Site{Lat: 30, Lon: 20}, met.Site{Lat: -30, Lon: -160}, 180},
	} {
		near(t, "distance", must(met.Distance(c.a, c.b)), 6371*c.degrees*math.Pi/180, 1e-3)
	}
}

func TestCoordinatesThatWereLeftOutAreUnknown(t *testing.T) {
	known := met.Site{Name: "known", Lat: 52, Lon: 5}
	says(t, errorOf(met.Distance(known, met.Site{Name: "x"})), `"x" are unknown`)
	says(t, errorOf(met.Distance(met.UnknownSite("y"), known)), `"y" are unknown`)
	says(t, errorOf(met.Distance(met.Site{Lat: -98, Lon: 47}, known)), "not on Earth")
	same(t, "elevations known", []bool{known.HasElevation(), met.Site{}.HasElevation()}, []bool{true, false})
}

func names(stations []*met.Series) []string { return (&met.Network{Stations: stations}).Names() }

func TestNearestLeavesTheSiteOut(t *testing.T) {
	network := simulated()
	site := must(network.Station("pillsbury")).Years(2011, 2011)
	want := []string{"Dazey", "Galesburg", "Mayville", "Prosper", "Hillsboro"}
	same(t, "nearest", names(must(network.Nearest(site, 5))), want)
	site.Name = "renamed"
	same(t, "nearest to a renamed copy", names(must(network.Nearest(site, 5))), want)
	same(t, "order", slices.IsSorted(network.Names()), true)

	says(t, errorOf(network.Nearest(site, 6)), "has 5 besides")
	says(t, errorOf(network.Nearest(nil, 1)), "nil")
	says(t, errorOf(network.Nearest(&met.Series{Site: met.Site{Name: "x"}}, 1)), `"x" are unknown`)
	says(t, errorOf(network.Station("Fargo")), `"Fargo"`, "Dazey, Galesburg")
	says(t, errorOf((*met.Network)(nil).Station("x")), "no stations")
	says(t, errorOf((&met.Network{Stations: []*met.Series{site, site}}).Station("renamed")), "2 stations")
	says(t, errorOf((&met.Network{Stations: []*met.Series{nil}}).Station("x")), "nil")
}

func TestSeriesTableGivesCoverageBesideTheMean(t *testing.T) {
	s := series("2020-01-01", time.Hour, 4, nan, 8, 6)
	s.Direction, s.Predicted, s.Notes = []float64{350, nan, 10, nan}, []bool{true, true, false, false}, []string{"Assumed UTC."}
	same(t, "rows", s.Table().Rows, [][]any{{"Speed", "m/s", 3, 75, 6, 4, 8}, {"Direction", "°", 2, 50, 0, 10, 350}})
	says(t, s, "Assumed UTC.", "1 of the 3 speeds are predicted")
}
