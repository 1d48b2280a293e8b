package met_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"hindcast/mcp/met"
)

func TestSixTenMinuteRowsMakeOneHour(t *testing.T) {
	hourly := must(series("2020-01-01", 10*time.Minute, 1, 2, 3, 4, 5, 6).Average(time.Hour))
	same(t, "hour", []any{hourly.Start, hourly.Speed}, []any{at("2020-01-01"), []float64{3.5}})
}

func TestDirectionsAverageAsVectors(t *testing.T) {
	for _, c := range []struct {
		speeds, directions []float64
		want               float64
	}{
		{[]float64{5, 5}, []float64{350, 10}, 0},
		{[]float64{1, 9}, []float64{10, 350}, 0},
		{[]float64{5, 5}, []float64{90, 270}, nan},
		{[]float64{5, 5}, []float64{114.2, 114.2}, 114.2},
		{[]float64{5, 5}, []float64{360, 360}, 0},
		{[]float64{5, 5}, []float64{10, 20}, 15},
		{[]float64{0, 5}, []float64{0, 180}, 180},
		{[]float64{0, 5}, []float64{nan, 180}, 180},
		{[]float64{0, 0}, []float64{0, 0}, nan},
		{[]float64{5, 5}, []float64{nan, 180}, nan},
	} {
		s := series("2020-01-01", 30*time.Minute, c.speeds...)
		s.Direction = c.directions
		near(t, "mean direction", must(s.Average(time.Hour)).Direction[0], c.want, 0)
		same(t, "at its own step", must(s.Average(s.Step)).Direction, c.directions)
	}
}

func TestThinIntervalsAreDroppedAndCounted(t *testing.T) {
	s := series("2020-01-01", 10*time.Minute, 4, nan, nan, 6, nan, nan)
	near(t, "coverage", s.Coverage(), 2.0/6, 0)
	dropped := must(s.Average(time.Hour))
	near(t, "mean", dropped.Speed[0], nan, 0)
	says(t, dropped.Notes, "1 intervals with under 90% coverage")
	near(t, "mean at a lower threshold", must(met.Averaging{MinCoverage: 1.0 / 3}.Average(s, time.Hour)).Speed[0], 5, 0)

	nineInTen := series("2020-01-01", time.Minute, 2, 2, 2, 2, 2, 2, 2, 2, 2, nan)
	near(t, "mean at the threshold", must(nineInTen.Average(10 * time.Minute)).Speed[0], 2, 0)
	late := series("2020-01-01 00:30", 10*time.Minute, 1, 1, 1)
	near(t, "mean of an hour that the record half covers", must(late.Average(time.Hour)).Speed[0], nan, 0)
}

func TestSeriesThatStartADayApartShareOneGrid(t *testing.T) {
	date := func(t time.Time) float64 { return float64(t.Day()) }
	for _, year := range []string{"1955", "2020"} {
		a := must(generated(year+"-01-01", year+"-01-20", time.Hour, date).Average(3 * day))
		b := must(generated(year+"-01-02", year+"-01-20", time.Hour, date).Average(3 * day))
		same(t, "days from the epoch, modulo 3", []int64{a.Start.Unix() % (3 * 86400), b.Start.Unix() % (3 * 86400)}, []int{0, 0})
		from, to := at(year+"-01-05"), at(year+"-01-17")
		same(t, "means", a.Between(from, to).Speed, b.Between(from, to).Speed)
	}
}

func TestAlignPairsEqualInstants(t *testing.T) {
	site := series("2020-01-01", time.Hour, 7)
	site.Start = time.Date(2020, 1, 1, 1, 0, 0, 0, time.FixedZone("", 3600))
	reference := series("2019-12-31 23:00", 30*time.Minute, 1, 3, 5, 7, 9, 11)
	reference.Predicted = []bool{false, true, false, false, false, false}
	aligned := must(met.Align(site, reference))
	same(t, "site", aligned[0].Speed, []float64{nan, 7, nan})
	same(t, "reference", []any{aligned[1].Speed, aligned[1].Predicted}, []any{[]float64{2, 6, 10}, []bool{true, false, false}})
	same(t, "one grid", aligned[0].Grid().Equal(aligned[1].Grid()), true)
}

func TestAlignSharesRowsThatStraddleAndSaysSo(t *testing.T) {
	half := series("2020-01-01 00:30", time.Hour, 2, 4, 8)
	aligned := must(met.Align(half, series("2020-01-01", time.Hour, 1, 1, 1, 1)))
	same(t, "speeds", aligned[0].Speed, []float64{nan, 3, 6, nan})
	says(t, aligned[0].Notes, "straddle")
	same(t, "speeds when both are on the half hour", must(met.Align(half, half))[0].Speed, half.Speed)
}

func TestAveragingMatchesMinuteByMinuteMeans(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		fine := 1 + random.IntN(20)
		coarse := fine + 1 + random.IntN(70)
		s := series("1969-12-31 20:00", time.Duration(fine)*time.Minute).Clone()
		s.Start = s.Start.Add(time.Duration(random.IntN(500)) * time.Minute)
		byMinute := make(map[int64]float64)
		for i := range 60 {
			s.Speed = append(s.Speed, nan)
			if random.IntN(12) > 0 {
				s.Speed[i] = 10 * random.Float64()
				for minute := range int64(fine) {
					byMinute[s.Time(i).Unix()/60+minute] = s.Speed[i]
				}
			}
		}
		got := must(s.Average(time.Duration(coarse) * time.Minute))
		for i, speed := range got.Speed {
			sum, count := 0.0, 0
			for minute := range int64(coarse) {
				if value, ok := byMinute[got.Time(i).Unix()/60+minute]; ok {
					sum, count = sum+value, count+1
				}
			}
			if 10*count < 9*coarse {
				sum = nan
			}
			near(t, "mean", speed, sum/float64(count), 1e-12)
		}
	}
}

func TestAveragingRefusesBadSettings(t *testing.T) {
	s := series("2020-01-01", time.Hour, 1, 2)
	says(t, errorOf(s.Average(10*time.Minute)), "finer step of 10 min")
	says(t, errorOf(s.Average(0)), "Step is 0s")
	says(t, errorOf(met.Averaging{MinCoverage: 90}.Average(s, day)), "MinCoverage is 90")
	says(t, errorOf(met.Averaging{MinCoverage: nan}.Average(s, day)), "MinCoverage is NaN")
	says(t, errorOf(met.Align()), "no series")
	says(t, errorOf(met.Align(s, series("9011-01-01", time.Hour, 1))), "2020", "9011", "250 years")
}

func TestSectorsAreCentredOnNorthWithTheLowerEdgeIn(t *testing.T) {
	s := series("2020-01-01", time.Hour, 5, 5, 5, 5, 5, 5, 0, 5)
	s.Direction = []float64{345, 0, 360, 14.99, 15, 344.99, 90, nan}
	same(t, "sectors", must(s.Sectors(12)), []int{0, 0, 0, 0, 1, 11, -1, -1})
	for _, n := range []int{4, 8, 12, 16, 32, 36, 72} {
		for i := range n {
			same(t, "sector of a lower edge", met.Sector(met.SectorCentre(i, n)-180/float64(n), n), i)
		}
	}
	says(t, errorOf(s.Sectors(0)), "from 1 to 360")
	says(t, errorOf(series("2020-01-01", time.Hour, 5).Sectors(12)), "no directions")
}

func TestCoarseDirectionsInUnevenSectorsGiveAWarning(t *testing.T) {
	var tens, fine []float64
	for i := range 360 {
		tens, fine = append(tens, float64(i/10*10)), append(fine, float64(i))
	}
	says(t, met.SectorWarning(tens, 16), "steps of 10°", "unequal", "2 or 3")
	same(t, "warnings", slices.Compact([]string{met.SectorWarning(tens, 12), met.SectorWarning(fine, 16), met.SectorWarning(nil, 16)}), []string{""})
}

func TestComponentsFollowTheMeteorologicalConvention(t *testing.T) {
	for _, c := range [][4]float64{{10, 0, 10, 270}, {0, -10, 10, 0}, {0, 0, 0, nan}, {-3, 0, 3, 90}, {0, 2, 2, 180}} {
		speed, direction := met.FromComponents(c[0], c[1])
		same(t, "speed and direction", []float64{speed, direction}, c[2:])
		u, v := met.Components(speed, direction)
		near(t, "u", u, c[0], 1e-12)
		near(t, "v", v, c[1], 1e-12)
	}
	same(t, "veers", []float64{met.Veer(350, 10), met.Veer(10, 350), met.WrapDirection(-1e-20)}, []float64{20, -20, 0})
}
