package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync/atomic"
	"testing"
)

func TestEveryJobRunsOnce(t *testing.T) {
	for _, serial := range []bool{false, true} {
		runs := make([]int, 100)
		if err := For(t.Context(), len(runs), serial, func(i int) error { runs[i]++; return nil }); err != nil {
			t.Fatal(err)
		}
		for i, count := range runs {
			if count != 1 {
				t.Fatalf("job %d ran %d times", i, count)
			}
		}
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	err := For(t.Context(), 100, false, func(i int) error {
		if i >= 7 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 7" {
		t.Errorf("got %v, want job 7", err)
	}
}

func TestAPanicResumesOnTheCaller(t *testing.T) {
	defer func() {
		if cause := recover(); cause != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_ = For(t.Context(), 4, false, func(int) error { panic("broken") })
}

func TestCancellingStopsTheJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var runs atomic.Int64
	err := For(ctx, 10000, false, func(int) error { runs.Add(1); cancel(); return nil })
	if !errors.Is(err, context.Canceled) || int(runs.Load()) > runtime.GOMAXPROCS(0) {
		t.Errorf("got %v after %d jobs", err, runs.Load())
	}
}
