// Package gauss sums Gaussian bumps at many points, which is nearly all the work
// of a kernel machine with many inputs.
//
// Points and centres are stored with two extra coordinates, so that their dot
// product is −γ·|x − c|²·log₂e and each bump is 2 to that power.
package gauss

import "math"

// Tile is the number of points that are evaluated together.
const Tile = 32

// Points are the places at which sums are wanted.
type Points struct {
	width  int
	values []float64 // tile by tile, then coordinate by coordinate
}

// Centres are weighted bumps.
type Centres struct {
	width   int
	values  []float64 // centre by centre
	weights []float64
}

// Kernel is exp(−Gamma·|x − c|²) over a number of inputs.
type Kernel struct {
	Gamma  float64
	Inputs int
}

// Padded returns n rounded up to whole tiles.
func Padded(n int) int { return (n + Tile - 1) / Tile * Tile }

// scale returns the factor on each coordinate.
func (k Kernel) scale() float64 { return math.Sqrt(2 * k.Gamma * math.Log2E) }

// SetPoints fills p with row(0) … row(n−1), reusing its storage.
func (k Kernel) SetPoints(p *Points, n int, row func(i int) []float64) {
	p.width = k.Inputs + 2
	p.values = append(p.values[:0], make([]float64, Padded(n)*p.width)...)
	scale := k.scale()
	for i := range n {
		lane := p.values[i/Tile*Tile*p.width+i%Tile:]
		squares := 0.0
		for j, x := range row(i) {
			x *= scale
			lane[j*Tile] = x
			squares += x * x
		}
		lane[k.Inputs*Tile], lane[(k.Inputs+1)*Tile] = -squares/2, 1
	}
}

// AddCentre appends a bump of the given height at row.
func (k Kernel) AddCentre(c *Centres, row []float64, weight float64) {
	c.width = k.Inputs + 2
	scale, squares := k.scale(), 0.0
	for _, x := range row {
		x *= scale
		c.values = append(c.values, x)
		squares += x * x
	}
	c.values = append(c.values, 1, -squares/2)
	c.weights = append(c.weights, weight)
}

// Len returns the number of centres.
func (c *Centres) Len() int { return len(c.weights) }

// Reset removes every centre and keeps the storage.
func (c *Centres) Reset() { c.values, c.weights = c.values[:0], c.weights[:0] }

// AddTo adds the sum of the bumps at points first, first+1, … to sums. Both first
// and len(sums) must be multiples of Tile. Each sum takes the centres in order,
// so it does not depend on how the points are shared out.
func (c *Centres) AddTo(sums []float64, p *Points, first int) {
	if c.Len() == 0 {
		return
	}
	for i := 0; i < len(sums); i += Tile {
		tile := p.values[(first+i)*p.width:][:Tile*c.width]
		addTile((*[Tile]float64)(sums[i:]), tile, c.values, c.weights)
	}
}

// lowestPower keeps 2^t, even when weighted, clear of slow subnormal numbers.
const lowestPower = -200

// addTilePortable is the twin of the vector code, for any processor.
func addTilePortable(sums *[Tile]float64, tile, centres, weights []float64) {
	width := len(tile) / Tile
	for j, weight := range weights {
		centre := centres[j*width:][:width]
		for lane := 0; lane < Tile; lane += 8 {
			var t0, t1, t2, t3, t4, t5, t6, t7 float64
			for k, c := range centre {
				x := (*[8]float64)(tile[k*Tile+lane:])
				t0, t1, t2, t3 = t0+c*x[0], t1+c*x[1], t2+c*x[2], t3+c*x[3]
				t4, t5, t6, t7 = t4+c*x[4], t5+c*x[5], t6+c*x[6], t7+c*x[7]
			}
			for i, t := range [8]float64{t0, t1, t2, t3, t4, t5, t6, t7} {
				sums[lane+i] += weight * exp2(t)
			}
		}
	}
}

// rounder, added to a small number, leaves the nearest integer in the low bits.
const rounder = 3 << 51

// series holds ln(2)ᵏ/k!, which gives 2^f to 3e-13 for |f| ≤ ½.
var series = [11]float64{
	1, 0.6931471805599453, 0.2402265069591007, 0.05550410866482158, 0.009618129107628477, 0.0013333558146428443,
	0.0001540353039338161, 1.5252733804059841e-05, 1.321548679014431e-06, 1.01780860092397e-07, 7.054911620801123e-09,
}

// exp2 returns 2^t for t up to about 0.
func exp2(t float64) float64 {
	if !(t > lowestPower) {
		t = lowestPower
	}
	shifted := t + rounder
	f := t - (shifted - rounder)
	s, g := &series, f*f
	even := s[0] + g*(s[2]+g*(s[4]+g*(s[6]+g*(s[8]+g*s[10]))))
	odd := s[1] + g*(s[3]+g*(s[5]+g*(s[7]+g*s[9])))
	return math.Float64frombits(math.Float64bits(even+f*odd) + math.Float64bits(shifted)<<52)
}
