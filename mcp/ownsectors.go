package mcp

import (
	"cmp"
	"fmt"
)

// sectorwise is a method whose definition includes direction sectors.
type sectorwise interface {
	Method
	sectors() int // as set; 0 is the default
	withSectors(n int) Method
}

// inOwnSectors returns m as a Sectors of one-sector fits, or false if m is such a fit.
func inOwnSectors(m sectorwise, s *sample) (Sectors, bool) {
	single := m.sectors() == 1 || m.sectors() == 0 && s.references[0].Direction == nil
	return Sectors{N: cmp.Or(m.sectors(), defaultSectors), Method: m.withSectors(1)}, !single
}

// withoutDefaultSectors keeps a method inside Sectors from splitting each sector again.
func withoutDefaultSectors(method Method) Method {
	if m, ok := method.(sectorwise); ok && m.sectors() == 0 {
		return m.withSectors(1)
	}
	return method
}

func ownSectorsName(name string, sectors int) string {
	if sectors == 0 {
		return name
	}
	return name + " in " + counted(sectors, "sector")
}

func seededName(name string, seed uint64) string {
	if seed == 0 {
		return name
	}
	return fmt.Sprintf("%s (seed %d)", name, seed)
}
