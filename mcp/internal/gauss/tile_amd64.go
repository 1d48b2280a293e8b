//go:build !purego

package gauss

import "golang.org/x/sys/cpu"

// vectorConstants holds the series, the rounder and the lowest power, four lanes of each.
var vectorConstants = func() (lanes [len(series) + 2][4]float64) {
	for i, c := range append(series[:], rounder, lowestPower) {
		lanes[i] = [4]float64{c, c, c, c}
	}
	return lanes
}()

func addTile(sums *[Tile]float64, tile, centres, weights []float64) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		addTileAVX2(sums, tile, centres, weights, &vectorConstants)
		return
	}
	addTilePortable(sums, tile, centres, weights)
}

//go:noescape
func addTileAVX2(sums *[Tile]float64, tile, centres, weights []float64, constants *[13][4]float64)
