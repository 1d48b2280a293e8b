package met

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

const (
	maxSimulatedSites = 100
	maxSimulatedRows  = 20_000_000 // over all sites: 800 MB
)

// Simulator makes wind records with a known truth, so that a study runs without any file.
//
// The records have Weibull speeds; persistence; daily, seasonal and year-to-year cycles; a two-peaked
// rose; a correlation that falls with distance; speed-ups by direction; calms; gaps; and temperature,
// pressure and humidity. They are invented: they say nothing about the real wind at their coordinates.
type Simulator struct {
	// Seed chooses the weather and each site's exposure. The same seed gives the same records.
	Seed uint64
	// FirstYear is the year in which the records begin. The default is 2011.
	FirstYear int
	// Years is their length: by default 10 for Network, and 2 for Masts.
	Years int
	// Step is a whole number of minutes that divides a day: by default 1 hour for Network, and 10 minutes for Masts.
	Step time.Duration
	// Sites replaces the default sites, with up to 100. Each needs a name and coordinates. An unknown
	// height is 10 m for Network and 80 m for Masts. Sites that differ only in name and height make one mast.
	Sites []Site
}

// Network returns simulated stations with gaps, as if measured. By default they are the hourly records of
// 2011 to 2020 at Dazey, Galesburg, Hillsboro, Mayville, Pillsbury and Prosper in North Dakota,
// the sites in Table 1 of Zhang et al. (2013).
func (sim Simulator) Network() (*Network, error) { return sim.withGaps(sim.Truth()) }

// Truth returns the records of Network without their gaps.
func (sim Simulator) Truth() (*Network, error) {
	return sim.run(10, time.Hour, 10, []Site{
		{Name: "Dazey", Lat: 47.183, Lon: -98.138, Elevation: 439},
		{Name: "Galesburg", Lat: 47.210, Lon: -97.431, Elevation: 331},
		{Name: "Hillsboro", Lat: 47.353, Lon: -96.922, Elevation: 270},
		{Name: "Mayville", Lat: 47.498, Lon: -97.262, Elevation: 290},
		{Name: "Pillsbury", Lat: 47.225, Lon: -97.791, Elevation: 392},
		{Name: "Prosper", Lat: 47.002, Lon: -97.115, Elevation: 284},
	})
}

// Masts returns simulated masts with gaps, as if measured. By default they are the 10-minute records
// of 2011 and 2012 at "Mast A" and "Mast B", which are 80 m tall and 3 km apart.
func (sim Simulator) Masts() (*Network, error) { return sim.withGaps(sim.MastTruth()) }

// MastTruth returns the records of Masts without their gaps.
func (sim Simulator) MastTruth() (*Network, error) {
	return sim.run(2, 10*time.Minute, 80, []Site{
		{Name: "Mast A", Lat: 47.250, Lon: -97.850, Elevation: 405},
		{Name: "Mast B", Lat: 47.268, Lon: -97.820, Elevation: 420},
	})
}

// run simulates the sites, with the given defaults for the settings that were left out.
func (sim Simulator) run(years int, step time.Duration, height float64, sites []Site) (*Network, error) {
	sim.FirstYear, sim.Years, sim.Step = cmp.Or(sim.FirstYear, 2011), cmp.Or(sim.Years, years), cmp.Or(sim.Step, step)
	if len(sim.Sites) == 0 {
		sim.Sites = sites
	}
	grid, err := sim.grid()
	if err != nil {
		return nil, fmt.Errorf("simulator: %w", err)
	}
	network := &Network{Notes: []string{fmt.Sprintf("Simulated with seed %d: these are not measurements.", sim.Seed)}}
	var stations []simulatedStation
	for _, site := range sim.Sites {
		if !site.HasHeight() {
			site.Height = height
		}
		if !site.HasElevation() {
			site.Elevation = 0
		}
		s := &Series{Site: site, Start: grid.Start, Step: grid.Step, Simulated: true, Notes: slices.Clone(network.Notes)}
		for _, c := range s.columns() {
			*c.values = make([]float64, grid.Len)
		}
		network.Stations = append(network.Stations, s)
		stations = append(stations, newSimulatedStation(s, sim.Seed))
	}
	weather, err := newWeather(sim.Sites, grid, sim.Seed)
	if err != nil {
		return nil, fmt.Errorf("simulator: %w", err)
	}
	for row := range grid.Len {
		weather.advance(row)
		for i := range stations {
			stations[i].record(row, weather, i)
		}
	}
	return network, nil
}

// grid checks the settings, and returns the intervals to simulate.
func (sim Simulator) grid() (Grid, error) {
	switch {
	case sim.FirstYear < 1800 || sim.FirstYear > 2200:
		return Grid{}, fmt.Errorf("FirstYear is %d: it must be from 1800 to 2200", sim.FirstYear)
	case sim.Years < 1 || sim.Years > 200:
		return Grid{}, fmt.Errorf("the number of Years is %d: it must be from 1 to 200", sim.Years)
	case sim.Step < time.Minute || sim.Step%time.Minute != 0 || day%sim.Step != 0:
		return Grid{}, fmt.Errorf("the Step is %v: it must be a whole number of minutes that divides a day, such as 10*time.Minute", sim.Step)
	case len(sim.Sites) > maxSimulatedSites:
		return Grid{}, fmt.Errorf("%d sites are more than the limit of %d", len(sim.Sites), maxSimulatedSites)
	}
	for i, site := range sim.Sites {
		if site.Name == "" || slices.ContainsFunc(sim.Sites[:i], func(other Site) bool { return other.Name == site.Name }) {
			return Grid{}, fmt.Errorf("the site Sites[%d] needs a name of its own, and has %q", i, site.Name)
		}
		if err := site.requireCoordinates(); err != nil {
			return Grid{}, err
		}
		if site.Elevation < -500 || site.Elevation > 9000 || site.Height < 0 || site.Height > 500 {
			return Grid{}, fmt.Errorf("%s needs an elevation from -500 to 9000 m and a height of up to 500 m, and has %g and %g",
				site.label(), site.Elevation, site.Height)
		}
	}
	start := newYear(sim.FirstYear)
	grid := Grid{Start: start, Step: sim.Step, Len: int(newYear(sim.FirstYear+sim.Years).Sub(start) / sim.Step)}
	if grid.Len > maxSimulatedRows/len(sim.Sites) {
		return Grid{}, fmt.Errorf("%d rows at each of %d sites are more than the limit of %d in all", grid.Len, len(sim.Sites), maxSimulatedRows)
	}
	return grid, nil
}

// withGaps cuts about 2% out of each station: many outages of a few hours, and a few of days.
func (sim Simulator) withGaps(network *Network, err error) (*Network, error) {
	if err != nil {
		return nil, err
	}
	for i, s := range network.Stations {
		random := newStream(sim.Seed, gapStream+uint64(i))
		rows := func(mean time.Duration) int { return 1 + int(random.ExpFloat64()*float64(mean)/float64(s.Step)) }
		for first := rows(15 * day); first < s.Len(); first += rows(15 * day) {
			length := 3 * time.Hour
			if random.IntN(16) == 0 {
				length = 3 * day
			}
			end := min(first+rows(length), s.Len())
			for _, c := range s.columns() {
				erase((*c.values)[first:end])
			}
			first = end
		}
	}
	return network, nil
}

// Each purpose draws from its own stream, so that a longer run begins as a shorter one does.
const (
	regionalStream = iota
	localStream
	gapStream // and one more per station
)

func newStream(seed, stream uint64) *rand.Rand {
	// The multiplications spread neighbouring seeds over the generator's state.
	return rand.New(rand.NewPCG((seed+1)*0x9e3779b97f4a7c15, (stream+1)*0xd1342543de82ef95))
}

// simulatedStation turns the weather into one site's readings.
type simulatedStation struct {
	*Series
	logScale, inverseShape float64    // of the Weibull distribution
	speedUp                [4]float64 // of the sine and cosine of direction, and of twice the direction
	turn                   float64    // of the wind by the terrain, in degrees
	daily                  float64    // weight of the daily cycle, which fades with height
}

func newSimulatedStation(s *Series, seed uint64) simulatedStation {
	// Exposure follows from the position, so the heights of one mast share it.
	random := newStream(seed, math.Float64bits(s.Lat)*31+math.Float64bits(s.Lon))
	within := func(limit float64) float64 { return limit * (2*random.Float64() - 1) }
	const shear = 0.17
	heightRatio := math.Log(s.Height / 10)
	return simulatedStation{
		Series:       s,
		logScale:     math.Log(5.5) + within(0.12) + 0.2*math.Tanh((s.Elevation-330)/400) + shear*heightRatio,
		inverseShape: 1 / (2.05 + within(0.2) + 0.06*heightRatio),
		speedUp:      [4]float64{within(0.07), within(0.07), within(0.06), within(0.06)},
		turn:         within(7) + 2*heightRatio,
		daily:        0.38 * (1 - 0.4*min(heightRatio, 2.5)),
	}
}

// record writes one row. Readings are rounded as a logger's are, which also hides
// the last-bit differences between processors.
func (st *simulatedStation) record(row int, w *weather, site int) {
	// A normal score becomes a Weibull speed through their two distribution functions.
	score := w.windiness + st.daily*w.sunshine + w.localWindiness(site)
	exceedance := math.Erfc(score/math.Sqrt2) / 2
	speed := math.Exp(st.logScale + st.inverseShape*math.Log(-math.Log(exceedance)))

	// The direction wanders most in light wind.
	direction := w.direction + st.turn + w.localTurn(site)*(7+85/(1+speed*speed/3))
	sin, cos := math.Sincos(direction * radiansPerDegree)
	speed *= 1 + st.speedUp[0]*sin + st.speedUp[1]*cos + st.speedUp[2]*2*sin*cos + st.speedUp[3]*(cos*cos-sin*sin)

	const stallSpeed = 0.35
	st.Speed[row], st.Direction[row] = 0, math.NaN()
	if speed >= stallSpeed {
		st.Speed[row] = math.Round(100*speed) / 100
		st.Direction[row] = math.Round(10*WrapDirection(math.Round(10*direction)/10)) / 10
	}

	warmth := w.localWarmth(site)
	celsius := w.temperature - lapseRate*st.Elevation + 1.2*warmth
	st.Temperature[row] = math.Round(10*celsius) / 10
	const metresPerKelvin = 29.27 // R/(g·M): the scale height of air is this times its temperature
	scaleHeight := metresPerKelvin * (celsius + zeroCelsius + lapseRate*st.Elevation/2)
	st.Pressure[row] = math.Round(10*w.pressure*math.Exp(-st.Elevation/scaleHeight)) / 10
	st.Humidity[row] = math.Round(min(max(w.humidity-5*warmth, 10), 100))
}
