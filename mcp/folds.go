package mcp

import (
	"context"
	"fmt"
)

// fold is one block of time held out of a sample, and the rest.
type fold struct{ train, test *sample }

// folds cuts the sample into n blocks of contiguous time with equal numbers of
// records. Their test samples, end to end, are s.
func (s *sample) folds(n int) ([]fold, error) {
	if n < 2 {
		return nil, fmt.Errorf("cross-validation needs at least 2 folds, not %d", n)
	}
	if len(s.rows) < n {
		return nil, unfit("%d concurrent records cannot make %d folds", len(s.rows), n)
	}
	folds := make([]fold, n)
	for i := range folds {
		first, last := s.rows[i*len(s.rows)/n], s.rows[(i+1)*len(s.rows)/n-1]
		folds[i] = fold{
			train: s.where(func(row int) bool { return row < first || row > last }),
			test:  s.where(func(row int) bool { return row >= first && row <= last }),
		}
	}
	return folds, nil
}

// predict trains method outside the block and returns its speeds for test.rows.
func (f fold) predict(ctx context.Context, method Method) ([]float64, error) {
	fit, err := train(ctx, method, f.train)
	if err != nil {
		return nil, err
	}
	result, err := predict(ctx, fit, f.test.frame, f.test.rows)
	return result.speed, err
}
