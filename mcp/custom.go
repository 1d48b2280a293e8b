package mcp

import (
	"cmp"
	"context"
	"errors"
	"math"
)

// Custom makes a method from your own function. It works alone and inside
// Sectors and Hybrid, but a model that holds one cannot be saved.
type Custom struct {
	// Name is shown in tables.
	Name string
	// Train gets concurrent speeds in order of time, none of them missing, and
	// returns the function that predicts a target speed from a reference speed.
	// It may keep or change the slices. Neither function is called concurrently
	// within one call of this package.
	Train func(reference, target []float64) (func(float64) float64, error)
}

// String returns the method's name.
func (m Custom) String() string { return cmp.Or(m.Name, "custom method") }

func (Custom) traits() traits { return traits{userCode: true} }

func (m Custom) train(_ context.Context, s *sample) (predictor, error) {
	if m.Train == nil {
		return nil, errors.New("its Train function is nil")
	}
	x, y, err := s.pairsAbove(0)
	if err != nil {
		return nil, err
	}
	correlation := newMoments(x, y).correlation()
	curve, err := m.Train(x, y)
	if err != nil {
		return nil, err
	}
	if curve == nil {
		return nil, errors.New("its Train function returned a nil function")
	}
	return &userCurve{curve: curve, records: len(s.rows), correlation: correlation}, nil
}

type userCurve struct {
	curve       func(float64) float64
	records     int
	correlation float64
}

func (u *userCurve) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	result := prediction{speed: gather(f.references[0].Speed, rows)}
	declined := 0
	for k, x := range result.speed {
		if k%64 == 0 && ctx.Err() != nil {
			return prediction{}, ctx.Err()
		}
		if math.IsNaN(x) {
			continue
		}
		if result.speed[k] = u.curve(x); math.IsNaN(result.speed[k]) {
			declined++
		}
	}
	result.counts.add("Records left missing because the function returned NaN", declined)
	return result, nil
}

func (u *userCurve) describe() report {
	return onePart(u.records, Parameter{Name: "correlation", Value: u.correlation})
}

func (*userCurve) kind() string { return "custom" }
