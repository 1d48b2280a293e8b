package gauss

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomRows(random *rand.Rand, n, inputs int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		for range inputs {
			rows[i] = append(rows[i], random.NormFloat64())
		}
	}
	return rows
}

func TestVectorAndPortableSumsMatchTheFormula(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, kernel := range []Kernel{{1, 1}, {0.5, 2}, {1.0 / 27, 27}, {300, 3}, {1e-6, 120}} {
		rows, bumps := randomRows(random, 75, kernel.Inputs), randomRows(random, 19, kernel.Inputs)
		bumps[0] = rows[40]
		var points Points
		var centres Centres
		kernel.SetPoints(&points, len(rows), func(i int) []float64 { return rows[i] })
		want := make([]float64, len(rows))
		for _, bump := range bumps {
			weight := random.NormFloat64()
			kernel.AddCentre(&centres, bump, weight)
			for i, row := range rows {
				want[i] += weight * math.Exp(-kernel.Gamma*math.Pow(floats.Distance(row, bump, 2), 2))
			}
		}
		vector, portable := make([]float64, Padded(len(rows))), make([]float64, Padded(len(rows)))
		centres.AddTo(vector, &points, 0)
		for i := 0; i < len(portable); i += Tile {
			addTilePortable((*[Tile]float64)(portable[i:]), points.values[i*points.width:][:Tile*points.width], centres.values, centres.weights)
		}
		if !floats.EqualApprox(vector, portable, 1e-12) {
			t.Errorf("%+v: vector %v, portable %v", kernel, vector, portable)
		}
		if !floats.EqualApprox(vector[:len(rows)], want, 1e-11) {
			t.Errorf("%+v: got %v, want %v", kernel, vector, want)
		}
	}
}

func BenchmarkTile(b *testing.B) {
	kernel := Kernel{1.0 / 27, 27}
	rows := randomRows(rand.New(rand.NewPCG(1, 1)), 256, kernel.Inputs)
	var points Points
	var centres Centres
	kernel.SetPoints(&points, Tile, func(i int) []float64 { return rows[i] })
	for _, row := range rows {
		kernel.AddCentre(&centres, row, 1)
	}
	var sums [Tile]float64
	b.Run("fastest", func(b *testing.B) {
		for b.Loop() {
			addTile(&sums, points.values, centres.values, centres.weights)
		}
	})
	b.Run("portable", func(b *testing.B) {
		for b.Loop() {
			addTilePortable(&sums, points.values, centres.values, centres.weights)
		}
	})
}
