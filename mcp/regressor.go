package mcp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/internal/svr"
)

// MultipleLinear is least squares on several references at once. Where some of
// them are missing, it gives the least-squares prediction from the others.
type MultipleLinear struct {
	// Inputs says what to read from every reference. The default is Speeds.
	Inputs Inputs
	// Select drops inputs one by one while that lowers the error in 10-fold
	// cross-validation on up to 5,000 of the records.
	Select bool
}

// String names the method and its settings.
func (m MultipleLinear) String() string {
	return regressor{inputs: m.Inputs, selects: m.Select}.describe("multiple linear")
}

func (MultipleLinear) traits() traits { return traits{manyReferences: true} }

func (m MultipleLinear) regressor() regressor {
	return regressor{inputs: cmp.Or(m.Inputs, Speeds), selects: m.Select}
}

func (m MultipleLinear) train(ctx context.Context, s *sample) (predictor, error) {
	r := m.regressor()
	if err := r.check(); err != nil {
		return nil, err
	}
	return r.train(ctx, s, r.windFeatures(s.frame), s.speed)
}

// regressor is what SVR and MultipleLinear share: a way to learn any quantity from features.
type regressor struct {
	kernel   bool // SVR, and not least squares
	settings svr.Settings
	inputs   Inputs // 0 reads the first reference alone
	selects  bool
}

func (r regressor) describe(name string) string {
	if r.inputs != 0 {
		name += " on " + r.inputs.String()
	}
	if r.selects {
		name += " with selection"
	}
	return name
}

func (r regressor) check() error {
	if r.inputs < 0 || r.inputs > SpeedsDirectionsAndDensities {
		return fmt.Errorf("the setting Inputs is %d: use mcp.Speeds, mcp.SpeedsAndDirections or mcp.SpeedsDirectionsAndDensities", int(r.inputs))
	}
	if r.selects && r.inputs == 0 {
		return errors.New("one input leaves nothing to Select from: set Inputs too, such as mcp.Speeds")
	}
	return r.settings.Check()
}

func (r regressor) windFeatures(f *frame) []feature {
	return r.features(f, []quantity{speedQuantity, directionQuantity, densityQuantity}[:max(r.inputs, Speeds)]...)
}

func (r regressor) features(f *frame, quantities ...quantity) []feature {
	if r.inputs == 0 {
		return featuresOf(f, 1, quantities...)
	}
	return featuresOf(f, len(f.references), quantities...)
}

// design is training data with no gaps: each feature's columns, and the quantity to learn.
type design struct {
	features []feature
	columns  [][][]float64
	y        []float64
}

func (d design) flat() [][]float64 { return slices.Concat(d.columns...) }

// pick returns the design at some of its rows.
func (d design) pick(positions []int) design {
	picked := design{features: d.features, columns: make([][][]float64, len(d.columns)), y: gather(d.y, positions)}
	for i, columns := range d.columns {
		for _, column := range columns {
			picked.columns[i] = append(picked.columns[i], gather(column, positions))
		}
	}
	return picked
}

func (d design) without(i int) design {
	return design{slices.Delete(slices.Clone(d.features), i, i+1), slices.Delete(slices.Clone(d.columns), i, i+1), d.y}
}

// newDesign leaves out the features that never vary, and then the rows that have a gap.
func newDesign(s *sample, features []feature, y []float64) (d design, leftOut []feature, err error) {
	d.y = y
	sparsest, fewest := feature{}, math.MaxInt
	for _, x := range features {
		columns := x.columns(s.frame, s.rows)
		values, _ := validPairs(columns[0], y)
		if isConstant(values) {
			leftOut = append(leftOut, x)
			continue
		}
		d.features, d.columns = append(d.features, x), append(d.columns, columns)
		if len(values) < fewest {
			sparsest, fewest = x, len(values)
		}
	}
	for _, x := range leftOut {
		if !slices.ContainsFunc(d.features, func(kept feature) bool { return kept.Quantity == x.Quantity }) {
			return d, nil, unfit("the %s is missing or constant at every reference over the %d records to fit", x.Quantity, len(y))
		}
	}

	columns := append(d.flat(), y)
	var complete []int
	for k := range y {
		if !slices.ContainsFunc(columns, func(column []float64) bool { return math.IsNaN(column[k]) }) {
			complete = append(complete, k)
		}
	}
	if needed := 2*len(columns) - 1; len(complete) < needed {
		return d, nil, unfit("only %d records have every input, and %d are needed; the scarcest is the %s, with %d", len(complete), needed, sparsest, fewest)
	}
	return d.pick(complete), leftOut, nil
}

// train learns y, which has a value or NaN for each of the sample's rows.
func (r regressor) train(ctx context.Context, s *sample, features []feature, y []float64) (*regression, error) {
	d, leftOut, err := newDesign(s, features, y)
	if err != nil {
		return nil, err
	}
	if isConstant(d.y) {
		return nil, unfit("what is to be predicted at %s is constant (%g) over the %d records to fit", s.site.Name, d.y[0], len(d.y))
	}
	var dropped []feature
	if r.selects {
		// A default that followed the number of inputs would narrow the kernel
		// at each drop, and so speak for keeping even an input of pure noise.
		r.settings.Gamma = cmp.Or(r.settings.Gamma, 1/float64(len(d.flat())))
		if d, dropped, err = r.eliminate(ctx, d); err != nil {
			return nil, err
		}
	}
	fit, err := r.fit(ctx, d)
	if err != nil {
		return nil, err
	}
	fit.LeftOut, fit.Dropped, fit.Selected, fit.Incomplete = leftOut, dropped, r.selects, len(y)-len(d.y)
	return fit, nil
}

// collinearityRidge, on the diagonal of a correlation matrix, lets inputs that repeat each other share a coefficient.
const collinearityRidge = 1e-9

func (r regressor) fit(ctx context.Context, d design) (*regression, error) {
	fit := &regression{Features: d.features, Records: len(d.y)}
	columns, n := d.flat(), float64(len(d.y))
	for j, column := range columns {
		mean, deviation := stat.PopMeanStdDev(column, nil)
		if isConstant(column) {
			deviation = 1
		}
		fit.Means, fit.Deviations = append(fit.Means, mean), append(fit.Deviations, deviation)
		columns[j] = slices.Clone(column)
	}
	fit.standardise(columns)

	correlation, covariance := mat.NewSymDense(len(columns), nil), mat.NewVecDense(len(columns), nil)
	fit.Level = stat.Mean(d.y, nil)
	centred := slices.Clone(d.y)
	floats.AddConst(-fit.Level, centred)
	for j, column := range columns {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for k, other := range columns[:j] {
			correlation.SetSym(j, k, floats.Dot(column, other)/n)
		}
		correlation.SetSym(j, j, 1+collinearityRidge)
		covariance.SetVec(j, floats.Dot(column, centred)/n)
	}
	var factor mat.Cholesky
	var precision mat.SymDense
	if !factor.Factorize(correlation) || factor.InverseTo(&precision) != nil || factor.SolveVecTo(covariance, covariance) != nil {
		return nil, unfit("the inputs are too large or too alike to regress on")
	}
	for j := range columns {
		fit.Precision = append(fit.Precision, mat.Row(nil, j, &precision))
	}
	if !r.kernel {
		fit.Coefficients = covariance.RawVector().Data
		return fit, nil
	}
	var err error
	fit.Machine, err = svr.Fit(ctx, r.settings, columns, d.y)
	return fit, err
}
