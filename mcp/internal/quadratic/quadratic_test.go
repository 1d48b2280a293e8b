package quadratic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestLowestMatchesSummingEveryWay(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, shape := range [][2]int{{1, 1}, {1, 4}, {3, 1}, {5, 4}, {7, 2}} {
		groups, options := shape[0], shape[1]
		columns := make([][]float64, groups*options)
		for i := range columns {
			for range 30 {
				columns[i] = append(columns[i], random.NormFloat64())
			}
		}
		f := New(groups, options)
		f.AddRows(columns)

		squares := make([]float64, int(math.Pow(float64(options), float64(groups))))
		for way := range squares {
			sum := make([]float64, 30)
			for g, option := range f.Choice(way) {
				floats.Add(sum, columns[g*options+option])
			}
			if squares[way] = floats.Dot(sum, sum); math.Abs(f.Squares(f.Choice(way))-squares[way]) > 1e-10 {
				t.Fatalf("%v: way %d has the wrong squares", shape, way)
			}
		}
		want := make([]int, len(squares))
		floats.Argsort(squares, want)
		for _, count := range []int{1, 10, 5000} {
			if got, err := f.Lowest(t.Context(), count); err != nil || !slices.Equal(got, want[:min(count, len(want))]) {
				t.Errorf("%v, lowest %d: got %v, %v", shape, count, got, err)
			}
		}
	}
}
