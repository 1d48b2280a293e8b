// Package met holds wind measurements: sites, series on a regular time grid,
// and networks of stations.
package met

import (
	"math"
	"time"
)

// Site says where a series was measured.
type Site struct {
	Name      string
	Lat       float64 // degrees north; NaN when unknown
	Lon       float64 // degrees east; NaN when unknown
	Elevation float64 // of the ground, in m above sea level; NaN when unknown
	Height    float64 // of the anemometer, in m above the ground; NaN when unknown
}

// Series is one station's record on a regular time grid. Row i covers the
// interval that starts at Start + i·Step, in UTC. NaN is a missing value.
// A column is either nil or as long as Speed.
//
// Operations return a new series and leave their input alone.
type Series struct {
	Site
	Start time.Time     // start of the first interval
	Step  time.Duration // length of each interval

	Speed       []float64 // m/s
	Direction   []float64 // degrees from north that the wind comes from, in [0, 360)
	Temperature []float64 // °C
	Pressure    []float64 // hPa at the station's height
	Humidity    []float64 // %

	// Predicted flags the rows that a model supplied. It is nil for a series
	// that was measured throughout.
	Predicted []bool
	// Simulated marks a series that comes from the simulator, or derives from one.
	Simulated bool
	// Notes say what was assumed or dropped on the way to this series.
	Notes []string
}

// Len returns the number of rows, missing ones included.
func (s *Series) Len() int { return len(s.Speed) }

// Time returns the start of row i's interval.
func (s *Series) Time(i int) time.Time { return s.Start.Add(time.Duration(i) * s.Step) }

// End returns the end of the last interval.
func (s *Series) End() time.Time { return s.Time(s.Len()) }

// Count returns the number of valid speeds.
func (s *Series) Count() int {
	count := 0
	for _, speed := range s.Speed {
		if !math.IsNaN(speed) {
			count++
		}
	}
	return count
}

// Mean returns the mean of the valid speeds in m/s, or NaN when there are none.
func (s *Series) Mean() float64 {
	sum := 0.0
	for _, speed := range s.Speed {
		if !math.IsNaN(speed) {
			sum += speed
		}
	}
	return sum / float64(s.Count())
}
