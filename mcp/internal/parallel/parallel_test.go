package parallel

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

func TestEveryJobRunsOnce(t *testing.T) {
	for _, ctx := range []context.Context{t.Context(), Serial(t.Context())} {
		runs := make([]int, 100)
		if err := For(ctx, len(runs), func(_ context.Context, i int) error { runs[i]++; return nil }); err != nil {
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
	err := For(t.Context(), 100, func(_ context.Context, i int) error {
		if i >= 7 {
			return fmt.Errorf("job %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "job 7" {
		t.Errorf("got %v, want job 7", err)
	}
	err = For(t.Context(), 4, func(context.Context, int) error { panic("broken") })
	if err == nil || !strings.Contains(err.Error(), "broken") {
		t.Errorf("got %v, want the panic", err)
	}
}

func TestCancellingStopsTheJobs(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var runs atomic.Int64
	err := For(ctx, 10000, func(context.Context, int) error { runs.Add(1); cancel(); return nil })
	if !errors.Is(err, context.Canceled) || int(runs.Load()) > runtime.GOMAXPROCS(0) {
		t.Errorf("got %v after %d jobs", err, runs.Load())
	}
}
