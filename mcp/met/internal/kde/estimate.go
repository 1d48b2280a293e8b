package kde

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Domain says where a variable can lie.
type Domain int

// The domains of a variable.
const (
	Line     Domain = iota // anywhere
	HalfLine               // from 0 up: what spills below is reflected
	Circle                 // from 0 to 360: what spills wraps round, and the last node repeats the first
)

// kernelReach is the number of deviations beyond which the kernel is taken as 0.
const kernelReach = 4.5

// Estimate returns the density of the points for the bandwidth matrix h, at the nodes of axes that are fine enough for it.
func Estimate(ctx context.Context, points []Point, domains []Domain, h *mat.SymDense) ([]Axis, []float64, error) {
	precision, ok := invert(h)
	if !ok {
		return nil, nil, errors.New("the bandwidth matrix is singular")
	}
	d := len(domains)
	low, high := bounds(points)
	axes, padded, footprint := make([]Axis, d), make([]Axis, d), make([]Axis, d)
	sharpened := mat.NewSymDense(d, nil)
	sharpened.CopySym(h)
	for k, domain := range domains {
		margin := kernelReach * math.Sqrt(h.At(k, k))
		a := chooseAxis(domain, low[k]-margin, high[k]+margin, 1/math.Sqrt(precision.At(k, k)), d)
		pad := int(margin / a.Step)
		axes[k] = a
		padded[k] = Axis{First: a.Node(-pad), Step: a.Step, Len: a.Len + 2*pad}
		footprint[k] = Axis{First: -float64(pad) * a.Step, Step: a.Step, Len: 2*pad + 1}
		// Binning blurs each point by the variance step²/6, so the kernel gives that much up.
		sharpened.SetSym(k, k, h.At(k, k)-a.Step*a.Step/6)
	}
	if sharper, ok := invert(sharpened); ok {
		precision = sharper
	}

	// A node's place in axes is that of its footprint's corner in padded.
	rows, smooth := kernelRows(footprint, padded, precision), make([]float64, size(padded))
	counts := bin(points, axes)
	var err error
	eachNode(axes, func(flat int, index [3]int) {
		if flat%1024 == 0 && err == nil {
			err = ctx.Err()
		}
		if counts[flat] > 0 && err == nil {
			corner := flatten(padded, index)
			for _, row := range rows {
				floats.AddScaled(smooth[corner+row.offset:][:len(row.weights)], counts[flat], row.weights)
			}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return axes, fold(smooth, padded, axes, domains), nil
}

func invert(h *mat.SymDense) (*mat.SymDense, bool) {
	var factors mat.Cholesky
	var inverse mat.SymDense
	return &inverse, factors.Factorize(h) && factors.InverseTo(&inverse) == nil
}

// chooseAxis takes the kernel's deviation along the axis, the other variables being fixed.
func chooseAxis(domain Domain, first, last, deviation float64, d int) Axis {
	switch domain {
	case HalfLine:
		first = 0
	case Circle:
		first, last = 0, 360
	}
	// Enough steps for a smooth figure, and few enough to bound time and memory.
	wanted := math.Ceil((last - first) / deviation * [...]float64{6, 3, 1.5}[d-1])
	steps := min(max(wanted, [...]float64{200, 72, 36}[d-1]), [...]float64{4000, 500, 160}[d-1])
	return Axis{First: first, Step: (last - first) / steps, Len: int(steps) + 1}
}

// kernelRow is a run of the kernel's values along the last axis.
type kernelRow struct {
	offset  int // from the footprint's corner, in the padded lattice
	weights []float64
}

// kernelRows samples the kernel, scaled so that its integral over the lattice is 1.
func kernelRows(footprint, padded []Axis, precision *mat.SymDense) []kernelRow {
	var rows []kernelRow
	total, next := 0.0, -1
	eachNode(footprint, func(_ int, index [3]int) {
		square := 0.0
		for j, a := range footprint {
			for k, b := range footprint {
				square += a.Node(index[j]) * precision.At(j, k) * b.Node(index[k])
			}
		}
		if square > kernelReach*kernelReach {
			return
		}
		offset, weight := flatten(padded, index), math.Exp(-square/2)
		if offset != next {
			rows = append(rows, kernelRow{offset: offset})
		}
		last := &rows[len(rows)-1]
		last.weights, total, next = append(last.weights, weight), total+weight, offset+1
	})
	for _, a := range footprint {
		total *= a.Step
	}
	for _, row := range rows {
		floats.Scale(1/total, row.weights)
	}
	return rows
}

func flatten(axes []Axis, index [3]int) int {
	flat := 0
	for k, a := range axes {
		flat = flat*a.Len + index[k]
	}
	return flat
}

// fold returns what spilled into the padding to where each domain says that it belongs.
func fold(smooth []float64, padded, axes []Axis, domains []Domain) []float64 {
	values := make([]float64, size(axes))
	eachNode(padded, func(flat int, index [3]int) {
		value := smooth[flat]
		if value == 0 {
			return
		}
		for k, a := range axes {
			i := index[k] - (padded[k].Len-a.Len)/2
			switch turn := a.Len - 1; {
			case domains[k] == Circle:
				i = (i%turn + turn) % turn
			case domains[k] == HalfLine && i < 0:
				i = -i
			case domains[k] == HalfLine && i == 0:
				value *= 2 // the node is its own reflection
			}
			if i < 0 || i >= a.Len {
				return
			}
			index[k] = i
		}
		values[flatten(axes, index)] += value
	})
	for k, domain := range domains {
		eachNode(axes, func(flat int, index [3]int) {
			if domain == Circle && index[k] == axes[k].Len-1 {
				index[k] = 0
				values[flat] = values[flatten(axes, index)]
			}
		})
	}
	return values
}
