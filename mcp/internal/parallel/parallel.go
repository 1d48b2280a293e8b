// Package parallel shares numbered jobs among the cores.
package parallel

import (
	"context"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

type nestedKey struct{}

// Serial returns a context under which For keeps to the calling goroutine.
func Serial(ctx context.Context) context.Context {
	return context.WithValue(ctx, nestedKey{}, true)
}

// For runs job(0) … job(n−1) and waits for them. It stops handing out jobs once
// ctx ends or one fails, and returns the error of the lowest number, so that the
// outcome does not depend on the number of cores. The jobs' context is Serial.
func For(ctx context.Context, n int, job func(ctx context.Context, i int) error) error {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers <= 1 || ctx.Value(nestedKey{}) != nil {
		for i := range n {
			if err := ctx.Err(); err != nil {
				return err
			}
			if err := job(ctx, i); err != nil {
				return err
			}
		}
		return ctx.Err()
	}

	ctx = Serial(ctx)
	var (
		group  sync.WaitGroup
		next   atomic.Int64
		failed atomic.Bool
		errs   = make([]error, n)
	)
	for range workers {
		group.Go(func() {
			for !failed.Load() && ctx.Err() == nil {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				if errs[i] = guarded(ctx, i, job); errs[i] != nil {
					failed.Store(true)
				}
			}
		})
	}
	group.Wait()
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// guarded turns a panic into an error, as nobody else could recover it on a worker's goroutine.
func guarded(ctx context.Context, i int, job func(context.Context, int) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
	}()
	return job(ctx, i)
}
