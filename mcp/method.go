package mcp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
)

// Method is a way to predict a target's wind speed from references: a small
// struct of settings whose zero value works. Pass one to Study.Fit. Sectors and
// Hybrid build methods out of others, and Custom makes one from a function.
type Method interface {
	// String names the method and its settings.
	String() string

	traits() traits
	// train checks the settings and learns from s, which it must not change.
	train(ctx context.Context, s *sample) (predictor, error)
}

// traits say how a method has to be run.
type traits struct {
	manyReferences bool // it reads more than the first reference
	userCode       bool // it calls a user's function, so it stays on the caller's goroutine
}

// A predictor is a trained method. It never changes, and is safe for concurrent use.
// Its exported fields are all that it needs: they are what a saved model holds.
type predictor interface {
	// predict returns fresh slices with one value for each of rows, which ascend.
	// The frame has the step and the references of the training frame, but may
	// cover any period. Callers go through the function predict, which clips.
	predict(ctx context.Context, f *frame, rows []int) (prediction, error)
	describe() report
	// kind names the predictor in a saved model: see blankPredictor.
	kind() string
}

// prediction holds a predictor's answers. NaN means that it has none for a row.
type prediction struct {
	speed     []float64
	direction []float64 // nil unless the method predicts direction
	histogram binCounts // nil unless the method predicts a distribution for each row: their sum
	counts    tally
}

// binCounts are expected numbers of records in the bins centred on whole m/s.
type binCounts []float64

func (c *binCounts) add(bin int, count float64) {
	for len(*c) <= bin {
		*c = append(*c, 0)
	}
	(*c)[bin] += count
}

// train trains method on s, after dropping the references and rows that it cannot use.
func train(ctx context.Context, method Method, s *sample) (predictor, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if !method.traits().manyReferences {
		s = s.only(0)
	}
	if len(s.rows) == 0 {
		return nil, unfit("there are no concurrent records")
	}
	return method.train(ctx, s)
}

// predict runs p, raises negative speeds to 0 and drops infinite ones.
func predict(ctx context.Context, p predictor, f *frame, rows []int) (prediction, error) {
	if err := ctx.Err(); err != nil {
		return prediction{}, err
	}
	result, err := p.predict(ctx, f, rows)
	if err != nil {
		return prediction{}, err
	}
	negative, infinite := 0, 0
	for k, speed := range result.speed {
		if math.IsInf(speed, 0) {
			result.speed[k] = math.NaN()
			infinite++
		} else if speed < 0 {
			result.speed[k] = 0
			negative++
		}
	}
	result.counts.add("Negative predictions raised to 0", negative)
	result.counts.add("Infinite predictions left missing", infinite)
	return result, nil
}

// unfitError says that the records, and not the settings, rule a fit out.
// Sectors answers it with the all-direction fit.
type unfitError struct{ reason string }

func (e unfitError) Error() string { return e.reason }

func unfit(format string, args ...any) error { return unfitError{fmt.Sprintf(format, args...)} }

func isUnfit(err error) bool { return errors.As(err, new(unfitError)) }

// freezer is a method whose settings point to memory that the user could change later.
type freezer interface {
	// frozen returns a deep copy.
	frozen() (Method, error)
}

// freeze refuses a nil method, and returns any other as a value that shares
// nothing with the user. Every exported call does this first.
func freeze(method Method) (Method, error) {
	if value := reflect.ValueOf(method); value.Kind() == reflect.Pointer {
		method = nil
		if !value.IsNil() {
			method = value.Interface().(Method)
			if plain, ok := value.Elem().Interface().(Method); ok {
				method = plain
			}
		}
	}
	if method == nil {
		return nil, errors.New("the method is nil: pass one such as mcp.Linear{}")
	}
	if holder, ok := method.(freezer); ok {
		return holder.frozen()
	}
	return method, nil
}

// checkSetting refuses a setting that is negative, infinite or NaN.
func checkSetting(name string, value float64) error {
	if !(value >= 0) || math.IsInf(value, 0) {
		return fmt.Errorf("%s is %v: it must be a finite number, 0 or more", name, value)
	}
	return nil
}
