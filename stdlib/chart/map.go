package chart

import (
	"fmt"
	"math"
	"slices"

	"hindcast/mcp/met"
)

// Map draws where the references lie around a target, in kilometres and to one scale.
func Map(target *met.Series, references ...*met.Series) (*Figure, error) {
	all := append([]*met.Series{target}, references...)
	if slices.Contains(all, nil) {
		return nil, errMissing("station")
	}
	var places labels
	for _, station := range all {
		distance, err := met.Distance(target.Site, station.Site)
		if err != nil {
			return nil, err
		}
		east, north := math.Sincos(bearing(target.Site, station.Site))
		name := nameOf(station)
		if station.HasElevation() {
			name += fmt.Sprintf(" (%s m)", tickLabel(math.Round(station.Elevation), 1))
		}
		places.x, places.y, places.names = append(places.x, distance*east), append(places.y, distance*north), append(places.names, name)
	}
	f := New("Stations around "+nameOf(target), "East (km)", "North (km)").From(all...)
	f.points("Target", pairs{places.x[:1], places.y[:1]}, marker{vermilion, 2, 4})
	if len(references) > 0 {
		f.points("References", pairs{places.x[1:], places.y[1:]}, marker{blue, 0, 3})
	}
	f.Add(places)
	f.EqualScales = true
	f.note("In brackets, where known: the elevation of the ground.")
	return f, nil
}

// bearing returns the direction in which the great circle leaves from, in radians clockwise from north.
func bearing(from, to met.Site) float64 {
	const radians = math.Pi / 180
	sinFrom, cosFrom := math.Sincos(from.Lat * radians)
	sinTo, cosTo := math.Sincos(to.Lat * radians)
	sinEast, cosEast := math.Sincos((to.Lon - from.Lon) * radians)
	return math.Atan2(sinEast*cosTo, cosFrom*sinTo-sinFrom*cosTo*cosEast)
}
