package mcp

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
)

// Vector is vector regression, Carta's Eq. 5: least squares from the reference's
// eastward and northward wind components to the target's. It predicts direction
// as well as speed, and needs directions at both stations. A record that has a
// speed but no direction takes the least-squares line between the speeds.
//
// The mean of vectors is shorter than their mean length, so its speeds run low.
type Vector struct{}

// String names the method.
func (Vector) String() string { return "vector regression" }

func (Vector) traits() traits { return traits{} }

func (Vector) train(_ context.Context, s *sample) (predictor, error) {
	reference := s.references[0]
	if reference.Direction == nil {
		return nil, fmt.Errorf("%s has no directions", reference.Name)
	}
	if s.direction == nil {
		return nil, fmt.Errorf("%s has no directions", s.site.Name)
	}
	x, y, err := s.pairsAbove(0)
	if err != nil {
		return nil, err
	}
	var winds []float64 // rows of the reference's u and v, then the target's
	for k, row := range s.rows {
		u, v := met.Components(x[k], reference.Direction[row])
		targetU, targetV := met.Components(y[k], s.direction[k])
		if !math.IsNaN(u + targetU) {
			winds = append(winds, u, v, targetU, targetV)
		}
	}
	n := len(winds) / 4
	if n < 2*fewestPairs {
		return nil, unfit("only %d records have directions at both %s and %s", n, s.site.Name, reference.Name)
	}

	data := mat.NewDense(n, 4, winds)
	var means [4]float64
	for j := range means {
		means[j] = stat.Mean(mat.Col(nil, j, data), nil)
	}
	var symmetric mat.SymDense
	stat.CovarianceMatrix(&symmetric, data, nil)
	covariance := mat.DenseCopyOf(&symmetric)
	// The pseudo-inverse copes with winds that all blow along one line.
	var svd mat.SVD
	if !svd.Factorize(covariance.Slice(0, 2, 0, 2), mat.SVDFull) || svd.Rank(1e-10) == 0 {
		return nil, unfit("the wind at %s is constant over the records that have directions", reference.Name)
	}
	var gains mat.Dense
	svd.SolveTo(&gains, covariance.Slice(0, 2, 2, 4), svd.Rank(1e-10))

	fit := &vectorMap{Records: n, Fallback: *fitLine(newMoments(x, y), false, leastSquaresSlope)}
	for i := range 2 {
		fit.A[i] = [2]float64{gains.At(0, i), gains.At(1, i)}
		fit.B[i] = means[2+i] - fit.A[i][0]*means[0] - fit.A[i][1]*means[1]
	}
	return fit, nil
}

// vectorMap predicts the components B + A·(u, v).
type vectorMap struct {
	A        [2][2]float64 `json:"a"`
	B        [2]float64    `json:"b"`
	Records  int           `json:"records"`
	Fallback line          `json:"fallback"`
}

func (m *vectorMap) predict(_ context.Context, f *frame, rows []int) (prediction, error) {
	reference := f.references[0]
	if reference.Direction == nil {
		return prediction{}, fmt.Errorf("%s has no directions", reference.Name)
	}
	result := prediction{speed: gather(reference.Speed, rows), direction: missing(len(rows))}
	undirected := 0
	for k, x := range result.speed {
		switch u, v := met.Components(x, reference.Direction[rows[k]]); {
		case math.IsNaN(x):
		case math.IsNaN(u):
			result.speed[k] = m.Fallback.at(x)
			undirected++
		default:
			result.speed[k], result.direction[k] = met.FromComponents(m.B[0]+m.A[0][0]*u+m.A[0][1]*v, m.B[1]+m.A[1][0]*u+m.A[1][1]*v)
		}
	}
	result.counts.add("Records without a direction, given the least-squares line", undirected)
	return result, nil
}

func (m *vectorMap) describe() report {
	r := onePart(m.Records,
		Parameter{Name: "a11", Value: m.A[0][0]}, Parameter{Name: "a12", Value: m.A[0][1]},
		Parameter{Name: "a21", Value: m.A[1][0]}, Parameter{Name: "a22", Value: m.A[1][1]},
		Parameter{Name: "b1", Unit: "m/s", Value: m.B[0]}, Parameter{Name: "b2", Unit: "m/s", Value: m.B[1]})
	r.notes = []string{"Component 1 is eastward and 2 northward.",
		"Scatter in direction shortens the fitted vectors, so the mean speed comes out low."}
	return r
}

func (*vectorMap) kind() string { return "vector" }
