package met_test

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"hindcast/mcp/met"
	"hindcast/mcp/metio"
	"hindcast/mcp/prerequisite"
)

const day = 24 * time.Hour

var (
	nan = math.NaN()
	// simulated is the default network for seed 1, which no test may change.
	simulated = sync.OnceValue(func() *met.Network { return must(met.Simulator{Seed: 1}.Network()) })
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func errorOf[T any](_ T, err error) error { return err }

func at(stamp string) time.Time {
	return must(time.Parse("2006-01-02 15:04"[:len(stamp)], stamp))
}

func series(start string, step time.Duration, speeds ...float64) *met.Series {
	return &met.Series{Site: met.Site{Name: "x"}, Start: at(start), Step: step, Speed: speeds}
}

// generated returns a series whose speed is a function of the stamp.
func generated(from, to string, step time.Duration, speed func(time.Time) float64) *met.Series {
	s := series(from, step)
	for t, end := at(from), at(to); t.Before(end); t = t.Add(step) {
		s.Speed = append(s.Speed, speed(t))
	}
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) && !(math.IsNaN(got) && math.IsNaN(want)) {
		t.Errorf("%s = %.10g, want %.10g ± %.2g", what, got, want, tolerance)
	}
}

func within(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	near(t, what, got, (low+high)/2, (high-low)/2)
}

// same compares values as they print, under which NaN equals NaN.
func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// says checks the text of an error, a table or a note.
func says(t *testing.T, value any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if text := fmt.Sprint(value); !strings.Contains(text, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

func correlation(a, b []float64) float64 {
	var x, y []float64
	for i := range min(len(a), len(b)) {
		if !math.IsNaN(a[i] + b[i]) {
			x, y = append(x, a[i]), append(y, b[i])
		}
	}
	return stat.Correlation(x, y, nil)
}

// fraction gives the evenly spread numbers from which testdata/scipy_values.py builds its inputs.
func fraction(i int, stride float64) float64 {
	_, part := math.Modf(float64(i) * stride)
	return part
}

type scipyAnswers struct {
	Weibull   []struct{ Shape, Scale, Resolution, K, C float64 }
	Bandwidth []struct {
		N int
		H [][]float64
	}
}

func scipy(t *testing.T) (answers scipyAnswers) {
	t.Helper()
	if err := json.Unmarshal(must(os.ReadFile("testdata/scipy_values.json")), &answers); err != nil || answers.Weibull == nil || answers.Bandwidth == nil {
		t.Fatalf("SciPy's values are unreadable: %v", err)
	}
	return answers
}

func knmi(t *testing.T) *met.Network {
	return must(metio.LoadNetwork(t.Context(), prerequisite.Shared(t, "data/knmi/stations.csv")))
}

func mast(t *testing.T, name string) *met.Series {
	return must(metio.Load(t.Context(), prerequisite.Shared(t, "data/masts/"+name+".csv.gz")))
}
