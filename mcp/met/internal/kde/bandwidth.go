// Package kde estimates densities of one to three variables with a Gaussian kernel.
package kde

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

// Point is one observation. Coordinates beyond the number of variables are 0.
type Point [3]float64

// Bandwidth returns the one-stage plug-in bandwidth matrix of Duong and Hazelton for d variables.
// It spheres the points, estimates the density's fourth-order functionals with one pilot
// bandwidth, minimises the asymptotic mean integrated squared error, and unspheres.
func Bandwidth(ctx context.Context, points []Point, d int) (*mat.SymDense, error) {
	sphered, root, err := sphere(points, d)
	if err != nil {
		return nil, err
	}
	estimate := binnedFunctionals
	if len(points) <= maxExactPoints {
		estimate = exactFunctionals
	}
	psi, err := estimate(ctx, sphered, d, pilotBandwidth(len(points), d))
	if err != nil {
		return nil, err
	}
	var unsphered mat.Dense
	unsphered.Product(root, minimiseError(psi, len(points), d), root)
	h := mat.NewSymDense(d, nil)
	for i := range d {
		for j := range i + 1 {
			h.SetSym(i, j, unsphered.At(i, j))
		}
	}
	return h, nil
}

// sphere returns the points with zero mean and unit covariance, and the symmetric square root of their covariance.
func sphere(points []Point, d int) ([]Point, *mat.Dense, error) {
	data := mat.NewDense(len(points), d, nil)
	var mean Point
	for i, p := range points {
		data.SetRow(i, p[:d])
		for k := range d {
			mean[k] += p[k] / float64(len(points))
		}
	}
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, data, nil)
	volume := 1.0
	for k := range d {
		if !(covariance.At(k, k) > 1e-20*mean[k]*mean[k]) {
			return nil, nil, errors.New("a variable is constant")
		}
		volume *= covariance.At(k, k)
	}
	var eigen mat.EigenSym
	if !(mat.Det(&covariance) > 1e-10*volume) || !eigen.Factorize(&covariance, true) || eigen.Values(nil)[0] <= 0 {
		return nil, nil, errors.New("the variables lie on one line or plane")
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	power := func(exponent float64) *mat.Dense {
		values := eigen.Values(nil)
		for i := range values {
			values[i] = math.Pow(values[i], exponent)
		}
		var result mat.Dense
		result.Product(&vectors, mat.NewDiagDense(d, values), vectors.T())
		return &result
	}
	inverseRoot := power(-0.5)
	sphered := make([]Point, len(points))
	for j := range d {
		for k := range d {
			weight := inverseRoot.At(j, k)
			for i := range points {
				sphered[i][j] += weight * (points[i][k] - mean[k])
			}
		}
	}
	return sphered, power(0.5), nil
}

// pilotBandwidth minimises the summed asymptotic mean squared error of the fourth-order
// functionals of sphered data, with those of sixth order taken from the normal density.
func pilotBandwidth(n, d int) float64 {
	atZero := func(r order, deviation float64) float64 {
		product := 1.0
		for k := range d {
			product *= gaussianDerivative(r[k], 0, deviation)
		}
		return product
	}
	var a1, a2, a3 float64
	for _, r := range fourthOrders(d) {
		kernel, bias := atZero(r, 1), 0.0 // both are 0 where r has an odd part
		for k := range d {
			higher := r
			higher[k] += 2
			bias += atZero(higher, math.Sqrt2)
		}
		a1, a2, a3 = a1+kernel*kernel, a2+kernel*bias, a3+bias*bias
	}
	m := float64(4 + d)
	root := math.Sqrt((m-2)*(m-2)*a2*a2 + 8*m*a1*a3)
	return math.Pow(4*m*a1/(float64(n)*(root-(m-2)*a2)), 1/(m+2))
}

// minimiseError returns the H that minimises (4π)^(−d/2)/(n√|H|) + ¼·Σ H_ij·H_kl·ψ_ijkl.
// That is convex, so Newton's method on the distinct entries of H finds it.
func minimiseError(psi functionals, n, d int) *mat.SymDense {
	var entries [][2]int
	for i := range d {
		for j := range i + 1 {
			entries = append(entries, [2]int{i, j})
		}
	}
	copies := func(e [2]int) float64 { return float64(1 + min(e[0]-e[1], 1)) } // of the entry in H
	m := len(entries)
	bias, x := mat.NewSymDense(m, nil), mat.NewVecDense(m, nil)
	for a, p := range entries {
		for b, q := range entries {
			var r order
			for _, k := range [...]int{p[0], p[1], q[0], q[1]} {
				r[k]++
			}
			bias.SetSym(a, b, copies(p)*copies(q)*psi[r]/2)
		}
		if p[0] == p[1] { // it starts from the best H for normal data
			x.SetVec(a, math.Pow(4/float64(n*(d+2)), 2/float64(d+4)))
		}
	}
	matrix := func(x *mat.VecDense) *mat.SymDense {
		h := mat.NewSymDense(d, nil)
		for a, e := range entries {
			h.SetSym(e[0], e[1], x.AtVec(a))
		}
		return h
	}
	var factors mat.Cholesky
	variance := func(x *mat.VecDense) float64 {
		if !factors.Factorize(matrix(x)) {
			return math.Inf(1)
		}
		return math.Pow(4*math.Pi, -float64(d)/2) / (float64(n) * math.Sqrt(factors.Det()))
	}
	total := func(x *mat.VecDense) float64 { return variance(x) + mat.Inner(x, bias, x)/2 }

	for range 100 {
		v := variance(x)
		var inverse mat.SymDense
		var gradient, step, next mat.VecDense
		_ = factors.InverseTo(&inverse) // an ill-conditioned inverse still points downhill
		gradient.MulVec(bias, x)
		hessian := mat.NewDense(m, m, nil)
		for a, p := range entries {
			gradient.SetVec(a, gradient.AtVec(a)-v/2*copies(p)*inverse.At(p[0], p[1]))
			for b, q := range entries {
				products := inverse.At(p[0], p[1])*inverse.At(q[0], q[1]) +
					inverse.At(p[0], q[0])*inverse.At(p[1], q[1]) + inverse.At(p[0], q[1])*inverse.At(p[1], q[0])
				hessian.Set(a, b, bias.At(a, b)+v/4*copies(p)*copies(q)*products)
			}
		}
		if step.SolveVec(hessian, &gradient) != nil || mat.Norm(&step, 2) < 1e-10*mat.Norm(x, 2) {
			break
		}
		current := total(x)
		for length := 1.0; length > 1e-12; length /= 2 {
			if next.AddScaledVec(x, -length, &step); total(&next) <= current {
				x.CopyVec(&next)
				break
			}
		}
	}
	return matrix(x)
}
