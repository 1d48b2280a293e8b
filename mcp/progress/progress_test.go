package progress_test

import (
	"fmt"
	"slices"
	"testing"

	"hindcast/mcp/progress"
)

func TestOnlyTheOutermostTaskReports(t *testing.T) {
	var got []string
	ctx := progress.Watch(t.Context(), func(label string, total int) func(int, bool) {
		return func(done int, finished bool) {
			got = append(got, fmt.Sprint(label, " ", done, "/", total, " ", finished))
		}
	})
	ctx, search := progress.Start(ctx, "search", 3)
	_, fit := progress.Start(ctx, "fit", 9)
	fit.Add(9)
	fit.Finish()
	search.Add(2)
	search.Finish()
	search.Finish()

	if want := []string{"search 2/3 false", "search 2/3 true"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
