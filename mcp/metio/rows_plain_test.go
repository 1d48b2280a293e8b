package metio

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestReadingAheadEqualsReadingRowByRow(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	text.WriteString("station;time;speed (km/h);dir\n")
	for _, stamp := range hours(30_000) {
		odd := []string{"", "remark", "B;" + stamp + ";1;1", ";" + stamp + ";2;2", "A;" + stamp + ";-999;NNW", "A;" + stamp + ";;", "A;" + stamp + ";3", "A;;4;4"}
		if pick := random.IntN(100); pick < len(odd) {
			text.WriteString(odd[pick] + "\n")
		}
		fmt.Fprintf(&text, "A;%s;%d,5;%d\n", stamp, random.IntN(60), random.IntN(360))
	}
	// Any entry in Missing makes the loader read row by row.
	ahead, rowByRow := Loader{Station: "A"}, Loader{Station: "A", Missing: []string{"never"}}
	path := write(t, "a.csv", text.String()+"A;2015-01-01 00:00;1")
	if got, want := mustLoad(t, ahead, path), mustLoad(t, rowByRow, path); exactly(got) != exactly(want) {
		t.Errorf("got %d speeds and %q, want %d and %q", got.Count(), got.Notes, want.Count(), want.Notes)
	}
	_, err := ahead.Load(t.Context(), write(t, "a.csv", text.String()+"A;2015-01-01 00:00;ice;1\n"))
	wantError(t, err, fmt.Sprintf("line %d,", strings.Count(text.String(), "\n")+1), "ice")
}
