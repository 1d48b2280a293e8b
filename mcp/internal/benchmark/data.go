package main

import (
	"context"
	"math"
	"math/rand/v2"
	"path/filepath"

	"hindcast/mcp"
	"hindcast/mcp/met"
	"hindcast/mcp/metio"
)

const (
	yearRows      = 8760
	threeYearRows = 26304
)

// A source gives studies whose targets hold their whole record.
type source func(ctx context.Context, b bench) ([]mcp.Study, error)

// knmi makes each of the first so many stations, which begin with Cabauw, the target of its nearest.
func knmi(targets, references, lastYear int) source {
	return func(ctx context.Context, b bench) ([]mcp.Study, error) {
		network, err := metio.LoadNetwork(ctx, filepath.Join(b.shared, "data/knmi/stations.csv"))
		if err != nil {
			return nil, err
		}
		for i, station := range network.Stations {
			s := station.Years(2011, lastYear).Clone()
			s.Height, s.Temperature, s.Pressure, s.Humidity = 10, nil, nil, nil
			// The peers take no gaps, so the last speed and direction stand in for a missing one.
			for _, column := range [][]float64{s.Speed, s.Direction} {
				last := 0.0
				for row, value := range column {
					if !math.IsNaN(value) {
						last = value
					}
					column[row] = last
				}
			}
			network.Stations[i] = s
		}
		var studies []mcp.Study
		for _, target := range network.Stations[:targets] {
			nearest, err := network.Nearest(target, references)
			if err != nil {
				return nil, err
			}
			studies = append(studies, mcp.Study{Target: target, References: nearest})
		}
		return studies, nil
	}
}

// dithered undoes the rounding of one study's speeds with seeded noise, as there are too
// few masts for a study of many references.
func dithered(from source) source {
	return func(ctx context.Context, b bench) ([]mcp.Study, error) {
		studies, err := from(ctx, b)
		if err != nil {
			return nil, err
		}
		random := rand.New(rand.NewPCG(1, 1))
		for _, s := range append([]*met.Series{studies[0].Target}, studies[0].References...) {
			for row, speed := range s.Speed {
				s.Speed[row] = math.Abs(speed + random.Float64() - 0.5)
			}
		}
		return studies[:1], nil
	}
}

func masts(ctx context.Context, b bench) ([]mcp.Study, error) {
	m5, err := metio.Load(ctx, filepath.Join(b.shared, "data/masts/m5.csv.gz"))
	if err != nil {
		return nil, err
	}
	m2, err := metio.Load(ctx, filepath.Join(b.shared, "data/masts/m2.csv.gz"))
	return []mcp.Study{{Target: m5, References: []*met.Series{m2}}}, err
}

// mastBlocks closes up the masts' concurrent records, and cuts so many studies from them
// that have as many rows as three years of hours. Each block serves both ways round.
func mastBlocks(count int) source {
	return func(ctx context.Context, b bench) ([]mcp.Study, error) {
		whole, err := masts(ctx, b)
		if err != nil {
			return nil, err
		}
		pair, err := met.Align(whole[0].Target, whole[0].References[0])
		if err != nil {
			return nil, err
		}
		var speeds [2][]float64
		for row, speed := range pair[0].Speed {
			if other := pair[1].Speed[row]; !math.IsNaN(speed + other) {
				speeds[0], speeds[1] = append(speeds[0], speed), append(speeds[1], other)
			}
		}
		block := func(mast, i int) *met.Series {
			s := pair[mast]
			return &met.Series{Site: s.Site, Start: s.Start, Step: s.Step, Speed: speeds[mast][i*threeYearRows:][:threeYearRows]}
		}
		var studies []mcp.Study
		for i := range count {
			studies = append(studies, mcp.Study{Target: block(i%2, i/2), References: []*met.Series{block(1-i%2, i/2)}})
		}
		return studies, nil
	}
}

func firstRows(s *met.Series, n int) *met.Series { return s.Between(s.Start, s.Time(n)) }
