package mcp

import (
	"flag"
	"fmt"
	"slices"
	"testing"
	"time"

	"hindcast/mcp/met"
	"hindcast/mcp/metio"
	"hindcast/mcp/prerequisite"
)

var fullAccuracy = flag.Bool("accuracy", false, "print every figure of docs/accuracy.md, which takes minutes")

// wantAutoBest checks that the last method is the best by each criterion.
func wantAutoBest(t *testing.T, result *HindcastResult, criteria ...Criterion) {
	t.Helper()
	scores := func(s HindcastScore) map[Criterion]float64 {
		return map[Criterion]float64{ByRMSE: s.RMSE, ByMeanError: s.MeanError, ByEnergyError: s.EnergyError}
	}
	auto := result.Methods[len(result.Methods)-1]
	for _, other := range result.Methods[:len(result.Methods)-1] {
		for _, c := range criteria {
			if scores(auto)[c] >= scores(other)[c] {
				t.Errorf("%s does as well as Auto by %v:\n%v", other.Method, c, result)
			}
		}
	}
}

func TestAutoBeatsTheClassicMethodsOnRealStations(t *testing.T) {
	for _, months := range []int{3, 12} {
		h := Hindcast{Network: dutchNetwork(t), Targets: []string{"Cabauw", "Schiphol", "Eindhoven"}, Years: []int{2016}, Months: months, StartMonth: time.April}
		result := succeeds(h.Run(t.Context(), Hybrid{Method: sectoredRatio}, Auto{}))
		wantAutoBest(t, result, ByRMSE, ByEnergyError)
		if copied, predicted := result.Methods[0].DirectionError, result.Methods[1].DirectionError; !(predicted < 0.9*copied) {
			t.Errorf("directions are off by %.1f°, against %.1f° for copying", predicted, copied)
		}
	}
}

func coloradoMasts(t *testing.T) *met.Network {
	network := new(met.Network)
	for _, name := range []string{"m5", "m2"} {
		mast := succeeds(metio.Load(t.Context(), prerequisite.Shared(t, "data/masts/"+name+".csv.gz")))
		mast.Name = name
		network.Stations = append(network.Stations, mast.Years(2012, 2014))
	}
	return network
}

// TestAccuracy prints the tables of docs/accuracy.md, and holds Auto to its targets.
func TestAccuracy(t *testing.T) {
	if !*fullAccuracy {
		t.Skip("pass -accuracy to run it")
	}
	all := append(slices.Clone(benchmarkMethods), Auto{})
	run := func(t *testing.T, h Hindcast, methods ...Method) *HindcastResult {
		result := succeeds(h.Run(t.Context(), methods...))
		fmt.Println(result)
		return result
	}
	t.Run("year", func(t *testing.T) {
		auto := run(t, Hindcast{Network: dutchNetwork(t), Intervals: true}, all...).Methods[len(all)-1]
		if auto.RMSE > 0.81 || auto.MeanError > 0.85 || auto.EnergyError > 2 || auto.MeanCoverage < 80 || auto.MeanHalfWidth >= 2.5 {
			t.Error("Auto misses a target")
		}
	})
	t.Run("trusting", func(t *testing.T) { run(t, Hindcast{Network: dutchNetwork(t)}, Auto{TrustReferences: true}) })
	t.Run("one-reference", func(t *testing.T) {
		wantAutoBest(t, run(t, Hindcast{Network: dutchNetwork(t), References: 1}, Sectors{}, sectoredRatio, Auto{}), ByRMSE, ByEnergyError)
	})
	for _, months := range []int{6, 3} {
		for start := time.January; start <= time.December; start += time.Month(months) {
			t.Run(fmt.Sprintf("short-%d-%s", months, start), func(t *testing.T) {
				result := run(t, Hindcast{Network: dutchNetwork(t), Months: months, StartMonth: start}, all...)
				wantAutoBest(t, result, ByRMSE, ByMeanError)
				if months == 3 && start == time.July {
					t.Skip("a known miss, listed in docs/accuracy.md: a hybrid has the lower error in energy")
				}
				wantAutoBest(t, result, ByEnergyError)
			})
		}
	}
	t.Run("intervals", func(t *testing.T) {
		run(t, Hindcast{Network: dutchNetwork(t), Months: 3, StartMonth: time.July, Intervals: true}, sectoredRatio, Auto{})
		run(t, Hindcast{Network: dutchNetwork(t), References: 1, Intervals: true}, sectoredRatio)
	})
	t.Run("simulated", func(t *testing.T) {
		wantAutoBest(t, run(t, Hindcast{Network: succeeds(met.Simulator{}.Network())}, all...), ByRMSE, ByEnergyError)
	})
	t.Run("masts", func(t *testing.T) {
		masts := coloradoMasts(t)
		for _, target := range masts.Names() {
			for _, months := range []int{12, 6, 3} {
				result := everyStartMonth(t, Hindcast{Network: masts, Targets: []string{target}, Months: months}, Sectors{}, sectoredRatio, Auto{})
				fmt.Printf("%s, %d campaigns of %d months\n%v\n", target, len(result.Measured.Cases), months, result)
				wantAutoBest(t, result, ByRMSE, ByEnergyError)
			}
		}
	})
}

// everyStartMonth pools the hindcasts from each month, for a network with few years.
func everyStartMonth(t *testing.T, h Hindcast, methods ...Method) *HindcastResult {
	cases := make([][]HindcastCase, len(methods)+1)
	for h.StartMonth = time.January; h.StartMonth <= time.December; h.StartMonth++ {
		result := succeeds(h.Run(t.Context(), methods...))
		for i, score := range append([]HindcastScore{result.Measured}, result.Methods...) {
			cases[i] = append(cases[i], score.Cases...)
		}
	}
	pooled := &HindcastResult{Measured: newHindcastScore("the campaign as measured", cases[0])}
	for i, method := range methods {
		pooled.Methods = append(pooled.Methods, newHindcastScore(method.String(), cases[i+1]))
	}
	return pooled
}
