//go:build !amd64 || purego

package gauss

func addTile(sums *[Tile]float64, tile, centres, weights []float64) {
	addTilePortable(sums, tile, centres, weights)
}
