package met_test

import (
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
)

func checksum(network *met.Network) uint32 {
	sum := crc32.NewIEEE()
	for _, s := range network.Stations {
		fmt.Fprint(sum, s.Speed, s.Direction, s.Temperature, s.Pressure, s.Humidity)
	}
	return sum.Sum32()
}

// Notebooks quote numbers from these records, so they must not drift between versions or processors.
func TestASeedAlwaysGivesTheSameRecords(t *testing.T) {
	same(t, "checksum", checksum(must(met.Simulator{Seed: 1, Years: 2}.Network())), uint32(2079235718))
	same(t, "checksum of the masts", checksum(must(met.Simulator{Seed: 1, Years: 1}.Masts())), uint32(2192560474))
	other := must(met.Simulator{Seed: 2, Years: 2}.Network())
	within(t, "correlation between seeds, from their cycles", correlation(other.Stations[0].Speed, simulated().Stations[0].Speed), 0, 0.25)
}

func TestTheNetworkIsTheTruthWithGaps(t *testing.T) {
	truth := must(met.Simulator{Seed: 1, Years: 3}.Truth())
	for i, s := range simulated().Stations {
		same(t, "grid", []any{s.Grid(), s.Step, s.Validate()}, []any{"2011-01-01 00:00 to 2020-12-31 23:00", time.Hour, nil})
		within(t, "coverage", s.Coverage(), 0.96, 0.995)
		near(t, "the truth's coverage", truth.Stations[i].Coverage(), 1, 0)
		for row, speed := range truth.Stations[i].Speed {
			if s.Speed[row] != speed && !math.IsNaN(s.Speed[row]) {
				t.Fatalf("%s: row %d is %g, and the truth is %g", s.Name, row, s.Speed[row], speed)
			}
		}
	}
	s := truth.Stations[0]
	for _, result := range []any{
		truth, s, must(s.Average(day)), must(s.Weibull()), must(s.Histogram()), must(s.Frequencies(12)), must(s.Gaps()), must(s.Faults()),
		must(s.AnnualMeans()), must(s.DailyProfile()), must(truth.MonthlyCoverage()), must(met.FindLag(t.Context(), s, truth.Stations[1])),
	} {
		says(t, result, "(simulated)")
	}
}

// traits returns figures by which two networks' winds can be compared, as means over their stations.
func traits(network *met.Network) map[string]float64 {
	samples := make(map[string][]float64)
	add := func(name string, value float64) { samples[name] = append(samples[name], value) }
	for i, s := range network.Stations {
		add("Weibull k", must(s.Weibull()).K)
		for _, hours := range []int{1, 6, 24, 72} {
			add(fmt.Sprintf("autocorrelation at %d h", hours), correlation(s.Speed, s.Speed[hours:]))
		}
		daily, seasonal := must(s.DailyProfile()).Mean, must(s.SeasonalProfile()).Mean
		add("daily range", (slices.Max(daily)-slices.Min(daily))/s.Mean())
		add("seasonal range", (slices.Max(seasonal)-slices.Min(seasonal))/s.Mean())
		add("deviation of annual means", stat.StdDev(must(s.AnnualMeans()).Mean, nil)/s.Mean())
		for _, other := range network.Stations[:i] {
			if distance := must(met.Distance(s.Site, other.Site)); distance < 30 {
				add("correlation within 30 km", correlation(s.Speed, other.Speed))
			} else if distance > 70 && distance < 100 {
				add("correlation at 70 to 100 km", correlation(s.Speed, other.Speed))
			}
		}
	}
	means := make(map[string]float64)
	for name, values := range samples {
		means[name] = stat.Mean(values, nil)
	}
	return means
}

func TestSimulatedWindResemblesTheKNMIStations(t *testing.T) {
	measured, got := traits(knmi(t)), traits(simulated())
	for name, tolerance := range map[string]float64{
		"Weibull k": 0.3, "daily range": 0.08, "seasonal range": 0.1, "deviation of annual means": 0.02,
		"autocorrelation at 1 h": 0.02, "autocorrelation at 6 h": 0.05, "autocorrelation at 24 h": 0.05, "autocorrelation at 72 h": 0.05,
		"correlation within 30 km": 0.02, "correlation at 70 to 100 km": 0.04,
	} {
		near(t, name, got[name], measured[name], tolerance)
		t.Logf("%s: simulated %.3f, KNMI %.3f", name, got[name], measured[name])
	}
}

func TestSimulatedWindHasItsStatedProperties(t *testing.T) {
	for _, s := range simulated().Stations {
		w, h := must(s.Weibull()), must(s.Histogram())
		for speed, share := range h.Cumulative() {
			near(t, "cumulative share", share, w.ZeroShare+(1-w.ZeroShare)*w.CDF(float64(speed)+0.5), 0.015)
		}
		within(t, "share of calms", w.ZeroShare, 0.0005, 0.02)

		rose, peaks := must(s.Frequencies(12)).SectorShares(), 0
		for i, share := range rose {
			if share > rose[(i+1)%12] && share > rose[(i+11)%12] {
				peaks++
			}
		}
		same(t, "peaks of the rose", peaks, 2)

		densities := slices.DeleteFunc(must(s.AirDensities()), math.IsNaN)
		within(t, "mean air density", stat.Mean(densities, nil), 1.19, 1.25)
		within(t, "deviation of air density", stat.StdDev(densities, nil), 0.03, 0.08)
		for _, fault := range must(s.Faults()).Exclusions {
			same(t, "a fault other than a day's calm", []any{fault.Sensor, s.Between(fault.From, fault.To).Mean()}, []any{"Speed", 0})
		}
	}

	site, reference := simulated().Stations[4], simulated().Stations[0]
	within(t, "correlation at 27 km", correlation(site.Speed, reference.Speed), 0.88, 0.92)
	var sums [12][2]float64
	for i, sector := range must(reference.Sectors(12)) {
		if sector >= 0 && !math.IsNaN(site.Speed[i]) {
			sums[sector][0], sums[sector][1] = sums[sector][0]+site.Speed[i], sums[sector][1]+reference.Speed[i]
		}
	}
	var speedUps []float64
	for _, sum := range sums {
		speedUps = append(speedUps, sum[0]/sum[1])
	}
	within(t, "range of speed-ups by sector", slices.Max(speedUps)/slices.Min(speedUps), 1.08, 1.5)
	// Unequal shapes make one site's quantiles a power of the other's.
	within(t, "non-linearity", math.Abs(must(site.Weibull()).K/must(reference.Weibull()).K-1), 0.03, 0.25)
}

func TestSimulatedMasts(t *testing.T) {
	pair := must(met.Simulator{Seed: 1}.Masts())
	a, b := must(pair.Station("Mast A")), must(pair.Station("Mast B"))
	same(t, "grid", []any{a.Grid(), a.Height}, []any{"2011-01-01 00:00 to 2012-12-31 23:50", 80})
	within(t, "correlation", correlation(a.Speed, b.Speed), 0.93, 0.97)

	levels := []met.Site{{Name: "40 m", Lat: -35, Lon: 140, Height: 40}, {Name: "80 m", Lat: -35, Lon: 140}}
	tall := must(met.Simulator{FirstYear: 1995, Years: 1, Step: time.Hour, Sites: levels}.Masts())
	within(t, "shear exponent", must(tall.Shear()).Exponent, 0.13, 0.19)
	within(t, "a southern January's temperature", tall.Stations[0].Temperature[12], 10, 40)
}

func TestSimulatorNamesBadSettings(t *testing.T) {
	here := met.Site{Name: "a", Lat: 50, Lon: 5}
	for cause, sim := range map[string]met.Simulator{
		"FirstYear is 11":   {FirstYear: 11},
		"Years is 2020":     {Years: 2020},
		"Step is 10ns":      {Step: 10},
		"limit of 20000000": {Years: 100, Step: time.Minute},
		"name of its own":   {Sites: []met.Site{here, here}},
		`"b" are unknown`:   {Sites: []met.Site{{Name: "b"}}},
	} {
		says(t, errorOf(sim.Network()), cause)
	}
}

func BenchmarkSimulatedNetwork(b *testing.B) {
	for b.Loop() {
		must(met.Simulator{Seed: 1}.Network())
	}
}
