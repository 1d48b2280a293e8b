package met

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Network is a set of stations with distinct names, or the heights of one mast.
type Network struct {
	Stations []*Series // in the order of the source
	Notes    []string  // what was assumed on the way to this network
}

// Names returns the stations' names, in order.
func (n *Network) Names() []string {
	if n == nil {
		return nil
	}
	var names []string
	for _, s := range n.Stations {
		if s != nil {
			names = append(names, s.Name)
		}
	}
	return names
}

// Station returns the station of that name. Letter case matters only between names that differ in nothing else.
func (n *Network) Station(name string) (*Series, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	var exact, loose []*Series
	for _, s := range n.Stations {
		if s.Name == name {
			exact = append(exact, s)
		} else if strings.EqualFold(s.Name, strings.TrimSpace(name)) {
			loose = append(loose, s)
		}
	}
	switch {
	case len(exact) == 1:
		return exact[0], nil
	case len(exact) > 1:
		return nil, fmt.Errorf("the network has %d stations named %q", len(exact), name)
	case len(loose) == 1:
		return loose[0], nil
	}
	return nil, fmt.Errorf("the network has no station named %q: it has %s", name, strings.Join(n.Names(), ", "))
}

// Nearest returns the count stations closest to site, the nearest first. It leaves out the site
// itself, which it knows by name or, should a copy have been renamed, by its position and height.
func (n *Network) Nearest(site *Series, count int) ([]*Series, error) {
	others, err := n.others(site)
	if err != nil {
		return nil, err
	}
	if count < 1 || count > len(others) {
		return nil, fmt.Errorf("asked for the %d nearest stations, but the network has %d besides %s", count, len(others), site.label())
	}
	distance := make(map[*Series]float64)
	for _, s := range others {
		if distance[s], err = Distance(site.Site, s.Site); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(others, func(a, b *Series) int { return cmp.Compare(distance[a], distance[b]) })
	return others[:count:count], nil
}

// others returns the stations apart from site.
func (n *Network) others(site *Series) ([]*Series, error) {
	if err := n.validate(); err != nil {
		return nil, err
	}
	if site == nil {
		return nil, errors.New("the site is nil")
	}
	named := site.Name != "" && slices.Contains(n.Names(), site.Name)
	return slices.DeleteFunc(slices.Clone(n.Stations), func(s *Series) bool {
		if named {
			return s.Name == site.Name
		}
		sameHeight := s.Height == site.Height || !s.HasHeight() && !site.HasHeight()
		return s == site || s.HasCoordinates() && s.Lat == site.Lat && s.Lon == site.Lon && sameHeight
	}), nil
}

func (n *Network) validate() error {
	if n == nil || len(n.Stations) == 0 {
		return errors.New("the network has no stations")
	}
	if i := slices.Index(n.Stations, nil); i >= 0 {
		return fmt.Errorf("the network's Stations[%d] is nil", i)
	}
	return nil
}
