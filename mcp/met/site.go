package met

import (
	"fmt"
	"math"
)

// earthRadius is the radius of the sphere on which distances are taken, in km.
const earthRadius = 6371

// Site says where a series was measured.
//
// A field that was left out must not pass for a measurement, so latitude and
// longitude both 0 count as unknown, and so does a height of 0.
type Site struct {
	Name      string  // of the station
	Lat       float64 // degrees north; NaN when unknown
	Lon       float64 // degrees east; NaN when unknown
	Elevation float64 // of the ground, in m above sea level; NaN when unknown
	Height    float64 // of the anemometer, in m above the ground; NaN or 0 when unknown
}

// UnknownSite returns a site of which only the name is known.
func UnknownSite(name string) Site {
	nan := math.NaN()
	return Site{Name: name, Lat: nan, Lon: nan, Elevation: nan, Height: nan}
}

// HasCoordinates reports whether Lat and Lon name a place on Earth other than 0°N 0°E.
func (s Site) HasCoordinates() bool {
	return math.Abs(s.Lat) <= 90 && s.Lon >= -180 && s.Lon <= 360 && (s.Lat != 0 || s.Lon != 0)
}

// HasElevation reports whether the elevation is known. An elevation of 0 counts
// as sea level only where the site has coordinates too.
func (s Site) HasElevation() bool {
	return finite(s.Elevation) && (s.Elevation != 0 || s.HasCoordinates())
}

// HasHeight reports whether the anemometer's height is known.
func (s Site) HasHeight() bool { return finite(s.Height) && s.Height > 0 }

// Distance returns the great-circle distance between two sites in km, on a
// sphere of radius 6371 km. Unknown coordinates are an error.
func Distance(a, b Site) (float64, error) {
	for _, site := range []Site{a, b} {
		if err := site.requireCoordinates(); err != nil {
			return math.NaN(), err
		}
	}
	north := math.Sin((b.Lat - a.Lat) * radiansPerDegree / 2)
	east := math.Sin((b.Lon - a.Lon) * radiansPerDegree / 2)
	haversine := north*north + math.Cos(a.Lat*radiansPerDegree)*math.Cos(b.Lat*radiansPerDegree)*east*east
	return 2 * earthRadius * math.Asin(math.Sqrt(min(haversine, 1))), nil
}

func (s Site) requireCoordinates() error {
	switch {
	case s.HasCoordinates():
		return nil
	case math.IsNaN(s.Lat) || math.IsNaN(s.Lon) || s.Lat == 0 && s.Lon == 0:
		return fmt.Errorf("the coordinates of %s are unknown: set its latitude and longitude (Lat, Lon)", s.label())
	}
	return fmt.Errorf("the coordinates of %s are not on Earth: latitude %g, longitude %g", s.label(), s.Lat, s.Lon)
}

// label names the site in a message.
func (s Site) label() string {
	if s.Name == "" {
		return "the unnamed series"
	}
	return fmt.Sprintf("%q", s.Name)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
