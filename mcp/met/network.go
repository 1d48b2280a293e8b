package met

// Network is a set of stations with distinct names.
type Network struct {
	Stations []*Series
}
