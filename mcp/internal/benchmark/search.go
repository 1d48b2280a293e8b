package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"hindcast/mcp"
	"hindcast/mcp/met"
	"hindcast/mcp/windfarm"
)

// Both sides answer with metrics × periods for each combination, numbered in base 4
// with the first reference's method as the most significant digit.
const (
	searchPeriods = 20
	searchMetrics = 9
	annDigit      = 2
)

func searching(ctx context.Context, b bench) (job, error) {
	studies, err := dithered(knmi(1, 5, 2013))(ctx, b)
	if err != nil {
		return job{}, err
	}
	study := studies[0]
	inputs := map[string][]float64{"target": study.Target.Speed, "direction": study.Target.Direction}
	for _, reference := range study.References {
		distance, err := met.Distance(study.Target.Site, reference.Site)
		if err != nil {
			return job{}, err
		}
		inputs["speed"] = append(inputs["speed"], reference.Speed...)
		inputs["distance"] = append(inputs["distance"], distance)
		inputs["climb"] = append(inputs["climb"], math.Abs(reference.Elevation-study.Target.Elevation))
	}
	// The peer is given the wakes ready solved, at each 0.1 m/s up to the cut-out and each degree.
	for i, turbine := range []*windfarm.Turbine{windfarm.GE15XLE(), windfarm.GE25XL()} {
		powers, err := windfarm.Plant{Turbine: turbine}.PowerTable(ctx)
		if err != nil {
			return job{}, err
		}
		factor, err := powers.HubFactor(study.Target.Site)
		if err != nil {
			return job{}, err
		}
		inputs["hub"] = append(inputs["hub"], factor)
		name := fmt.Sprint("plant", i)
		for degree := range 360 {
			for tenths := 0.0; tenths <= 10*slices.Max(turbine.Speeds); tenths++ {
				inputs[name] = append(inputs[name], powers.Power(tenths/10, float64(degree)))
			}
		}
	}
	return job{inputs, func(ctx context.Context) (func() []float64, error) {
		results, err := study.SearchCombinations(ctx, mcp.CombinationSearch{})
		return func() []float64 { return metricsInOrder(results) }, err
	}}, nil
}

func metricsInOrder(results *mcp.CombinationResult) []float64 {
	methods := []mcp.Method{mcp.Linear{}, mcp.VarianceRatio{}, mcp.ANN{}, mcp.SVR{}}
	metrics := make([][]float64, results.Searched)
	for _, c := range results.Combinations {
		number := 0
		for _, method := range c.Hybrid.Methods {
			number = 4*number + slices.Index(methods, method)
		}
		metrics[number] = slices.Concat(c.RMSE, c.MeanRatio, c.VarianceRatio, c.MAE, c.MaxError, c.ShapeRatio, c.ScaleRatio, c.Power[0], c.Power[1])
	}
	return slices.Concat(metrics...)
}

// sameMetrics holds every metric close where the two sides solve the same problem. Their
// networks are trained in different ways, so where one takes part only the RMSE is compared.
func sameMetrics(e exchange) (string, error) {
	ours, theirs, err := e.answers()
	if err != nil {
		return "", err
	}
	var exact, networks float64
	for i := range ours {
		hasNetwork := false
		for number := i / (searchMetrics * searchPeriods); number > 0; number /= 4 {
			hasNetwork = hasNetwork || number%4 == annDigit
		}
		if difference := 100 * math.Abs(ours[i]/theirs[i]-1); !hasNetwork {
			exact = max(exact, difference)
		} else if i/searchPeriods%searchMetrics == 0 {
			networks = max(networks, difference)
		}
	}
	verdict := fmt.Sprintf("every metric within %.1g%% without a network; RMSE within %.1g%% with one", exact, networks)
	if !(exact <= 0.5 && networks <= 5) {
		return "", fmt.Errorf("only %s", verdict)
	}
	return verdict, nil
}
