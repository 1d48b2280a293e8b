package met

import (
	"errors"
	"math"
	"math/rand/v2"
	"time"

	"gonum.org/v1/gonum/mat"
)

// Weights of the parts of a site's windiness. With the daily cycle their squares sum to about 1, which makes
// it a standard normal score. They were chosen to match the persistence and correlations of the KNMI stations.
const (
	yearsWeight  = 0.035 // windy and quiet years
	seasonWeight = 0.27  // amplitude, highest in winter
	spellWeight  = 0.42  // spells of about a week
	stormWeight  = 0.62  // passing weather systems
	frontWeight  = 0.50  // what differs across the region
	eddyWeight   = 0.20  // what differs within a few km
	ownWeight    = 0.05  // what one anemometer alone sees
)

// weather is the simulated state of the air over a region at one time.
type weather struct {
	windiness   float64 // the part of the normal score that all sites share
	sunshine    float64 // the daily cycle, from about −1 at night to 1 in the afternoon
	direction   float64 // degrees
	temperature float64 // °C at sea level
	pressure    float64 // hPa at sea level
	humidity    float64 // %

	grid          Grid
	lat, lon      float64
	shared, local *rand.Rand

	years, spell, storm, along, across, warm, high, damp drift
	front, eddy, own, turn, warmth                       field
}

func newWeather(sites []Site, grid Grid, seed uint64) (*weather, error) {
	w := &weather{
		grid: grid, lat: sites[0].Lat, lon: sites[0].Lon,
		shared: newStream(seed, regionalStream), local: newStream(seed, localStream),
	}
	drifting := func(memory time.Duration) drift { return newDrift(memory, grid.Step, w.shared) }
	w.years, w.spell, w.storm = drifting(200*day), drifting(48*time.Hour), drifting(10*time.Hour)
	w.along, w.across = drifting(26*time.Hour), drifting(16*time.Hour)
	w.warm, w.high, w.damp = drifting(50*time.Hour), drifting(40*time.Hour), drifting(15*time.Hour)

	var failure error
	spreading := func(memory time.Duration, reach float64) field {
		f, err := newField(sites, reach, memory, grid.Step, w.local)
		failure = errors.Join(failure, err)
		return f
	}
	w.front, w.eddy, w.own = spreading(7*time.Hour, 140), spreading(40*time.Minute, 4), spreading(5*time.Minute, 0)
	w.turn, w.warmth = spreading(3*time.Hour, 70), spreading(6*time.Hour, 100)
	return w, failure
}

// advance moves the weather on to the given row.
func (w *weather) advance(row int) {
	for _, d := range [...]*drift{&w.years, &w.spell, &w.storm, &w.along, &w.across, &w.warm, &w.high, &w.damp} {
		d.advance(w.shared)
	}
	for _, f := range [...]*field{&w.front, &w.eddy, &w.own, &w.turn, &w.warmth} {
		f.advance(w.local)
	}

	days := (float64(row) + 0.5) * float64(w.grid.Step) / float64(day)
	winter := math.Cos(2 * math.Pi * (days - 25) / 365.2425)
	if w.lat < 0 {
		winter = -winter
	}
	w.sunshine = 0
	if w.grid.Step < day {
		w.sunshine = (1 - 0.4*winter) * math.Cos(2*math.Pi*(days+w.lon/360-14.0/24))
	}

	// The flow swings along one axis more than across it, which gives a rose with two peaks:
	// the north-west, stronger and more so in winter, and the south.
	along, across := w.along.value+0.18+0.2*winter+0.1*w.years.value, 0.5*w.across.value-0.13
	w.direction = 335 + math.Atan2(across, along)/radiansPerDegree

	storm := 0.95*w.storm.value + 0.31*(math.Abs(w.along.value)-0.8)/0.6 // a settled direction brings more wind
	w.windiness = yearsWeight*w.years.value + seasonWeight*winter + spellWeight*w.spell.value + stormWeight*storm
	w.temperature = 7.5 - 16*winter + 4.5*w.sunshine + (3.5+winter)*w.warm.value - 2*w.along.value
	w.pressure = 1015 + 2*winter + 6.5*w.high.value - 3*w.storm.value
	w.humidity = 73 + 6*winter - 14*w.sunshine + 9*w.damp.value
}

func (w *weather) localWindiness(site int) float64 {
	return frontWeight*w.front.values[site] + eddyWeight*w.eddy.values[site] + ownWeight*w.own.values[site]
}

func (w *weather) localTurn(site int) float64 { return w.turn.values[site] + 0.25*w.eddy.values[site] }

func (w *weather) localWarmth(site int) float64 { return w.warmth.values[site] }

// drift is a smooth standard normal process: noise filtered twice with the same memory.
type drift struct {
	value, push       float64
	keep, renew, gain float64
}

func newDrift(memory, step time.Duration, random *rand.Rand) drift {
	keep := math.Exp(-float64(step) / float64(memory))
	d := drift{keep: keep, renew: math.Sqrt(1 - keep*keep), gain: (1 - keep*keep) / math.Sqrt(1+keep*keep)}
	// It starts in its stationary state, where value and push are correlated.
	correlation := 1 / math.Sqrt(1+keep*keep)
	d.push = random.NormFloat64()
	d.value = correlation*d.push + math.Sqrt(1-correlation*correlation)*random.NormFloat64()
	return d
}

func (d *drift) advance(random *rand.Rand) {
	d.push = d.keep*d.push + d.renew*random.NormFloat64()
	d.value = d.keep*d.value + d.gain*d.push
}

// field is a standard normal value at each site, whose correlation
// falls as exp(−time/memory) and exp(−distance/reach).
type field struct {
	values      []float64
	keep, renew float64
	mixing      [][]float64 // the Cholesky factor of the sites' correlations
	noise       []float64
}

// newField takes the reach in km. A reach of 0 makes the sites independent.
func newField(sites []Site, reach float64, memory, step time.Duration, random *rand.Rand) (field, error) {
	n := len(sites)
	correlations := mat.NewSymDense(n, nil)
	for i, a := range sites {
		correlations.SetSym(i, i, 1)
		for j, b := range sites[:i] {
			distance, err := Distance(a, b)
			if err != nil {
				return field{}, err
			}
			if reach > 0 {
				// Just under 1 at no distance, so that the heights of one mast leave the matrix regular.
				correlations.SetSym(i, j, 0.999*math.Exp(-distance/reach))
			}
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(correlations) {
		return field{}, errors.New("the sites' correlations are not positive definite")
	}
	upper := cholesky.RawU()
	f := field{values: make([]float64, n), noise: make([]float64, n), renew: 1}
	for i := range n {
		f.mixing = append(f.mixing, mat.Col(nil, i, upper)[:i+1])
	}
	f.advance(random)
	f.keep = math.Exp(-float64(step) / float64(memory))
	f.renew = math.Sqrt(1 - f.keep*f.keep)
	return f, nil
}

func (f *field) advance(random *rand.Rand) {
	for i, weights := range f.mixing {
		f.noise[i] = random.NormFloat64()
		mixed := 0.0
		for j, weight := range weights {
			mixed += weight * f.noise[j]
		}
		f.values[i] = f.keep*f.values[i] + f.renew*mixed
	}
}
