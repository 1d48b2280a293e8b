package kde

import "math"

// Axis is a run of equally spaced nodes. Values over several axes lie in one slice, in which the last axis runs fastest.
type Axis struct {
	First, Step float64
	Len         int
}

// Node returns the position of node i.
func (a Axis) Node(i int) float64 { return a.First + float64(i)*a.Step }

func size(axes []Axis) int {
	n := 1
	for _, a := range axes {
		n *= a.Len
	}
	return n
}

// eachNode visits the nodes in the order in which their values lie.
func eachNode(axes []Axis, visit func(flat int, index [3]int)) {
	var index [3]int
	for flat := range size(axes) {
		visit(flat, index)
		for k := len(axes) - 1; k >= 0; k-- {
			if index[k]++; index[k] < axes[k].Len {
				break
			}
			index[k] = 0
		}
	}
}

// EachCorner visits the nodes around a point, with the weights of linear
// interpolation. It visits none for a point outside the axes.
func EachCorner(axes []Axis, p Point, visit func(flat int, weight float64)) {
	var below [3]int
	var share Point
	for k, a := range axes {
		x := (p[k] - a.First) / a.Step
		if !(x >= 0 && x <= float64(a.Len-1)+1e-9) {
			return
		}
		below[k] = min(int(x), a.Len-2)
		share[k] = min(x-float64(below[k]), 1)
	}
	for corner := range 1 << len(axes) {
		flat, weight := 0, 1.0
		for k := range axes {
			if flat = flat*axes[k].Len + below[k]; corner>>k&1 == 1 {
				flat, weight = flat+1, weight*share[k]
			} else {
				weight *= 1 - share[k]
			}
		}
		visit(flat, weight)
	}
}

// bin shares a total weight of 1 among the nodes around the points.
func bin(points []Point, axes []Axis) []float64 {
	counts, each := make([]float64, size(axes)), 1/float64(len(points))
	for _, p := range points {
		EachCorner(axes, p, func(flat int, weight float64) { counts[flat] += each * weight })
	}
	return counts
}

func bounds(points []Point) (low, high Point) {
	for k := range low {
		low[k], high[k] = math.Inf(1), math.Inf(-1)
		for i := range points {
			low[k], high[k] = min(low[k], points[i][k]), max(high[k], points[i][k])
		}
	}
	return low, high
}
