package mcp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"hindcast/mcp/internal/network"
)

// ANN is a neural network from the reference's speed to the target's: one hidden
// layer of tanh units, trained by Levenberg-Marquardt on a random 80% of the
// records and stopped when the error on the other 20% no longer falls. Beyond
// the speeds that it was trained on, it goes on with the least-squares slope.
type ANN struct {
	// Hidden is the number of units, up to 100. The default is 10.
	Hidden int
	// Seed chooses the split and the first weights.
	Seed uint64
}

// String names the method and its settings.
func (m ANN) String() string {
	return withSettings("ANN", setting("hidden", m.Hidden), setting("seed", m.Seed))
}

func (ANN) traits() traits { return traits{} }

func (m ANN) train(ctx context.Context, s *sample) (predictor, error) {
	if m.Hidden < 0 || m.Hidden > network.MaxUnits {
		return nil, fmt.Errorf("the ANN's Hidden is %d: it must be from 1 to %d", m.Hidden, network.MaxUnits)
	}
	x, y, err := s.pairsAbove(0)
	if err != nil {
		return nil, err
	}
	fit, err := network.Fit(ctx, cmp.Or(m.Hidden, 10), m.Seed, x, y)
	if err != nil {
		return nil, err
	}
	return &networkCurve{Network: *fit, Trained: spanOf(x), Slope: leastSquaresSlope(newMoments(x, y))}, nil
}

// trainedSpan is the reference speeds that a curve was trained on.
type trainedSpan struct {
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
	Records int     `json:"records"`
}

func spanOf(x []float64) trainedSpan { return trainedSpan{slices.Min(x), slices.Max(x), len(x)} }

// predict maps the speeds, and counts under label those above the span.
func (t trainedSpan) predict(ctx context.Context, f *frame, rows []int, curve func(float64) float64, label string) (prediction, error) {
	result, above := prediction{speed: make([]float64, 0, len(rows))}, 0
	for chunk := range slices.Chunk(rows, 1<<12) {
		if err := ctx.Err(); err != nil {
			return prediction{}, err
		}
		result.speed = append(result.speed, mapSpeeds(f, chunk, func(x float64) float64 {
			if x > t.High {
				above++
			}
			return curve(x)
		}).speed...)
	}
	result.counts.add(label, above)
	return result, nil
}

func (t trainedSpan) parameter() Parameter {
	return Parameter{Name: "trained up to", Unit: "m/s", Value: t.High}
}

type networkCurve struct {
	Network network.Model `json:"network"`
	Trained trainedSpan   `json:"trained"`
	Slope   float64       `json:"slope"`
}

func (c *networkCurve) at(x float64) float64 {
	within := min(max(x, c.Trained.Low), c.Trained.High)
	return c.Network.At(within) + c.Slope*(x-within)
}

func (c *networkCurve) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	return c.Trained.predict(ctx, f, rows, c.at, "Reference speeds above any in training, which the ANN extends along a line")
}

func (c *networkCurve) describe() report {
	return onePart(c.Trained.Records, Parameter{Name: "epochs", Value: float64(c.Network.Epochs)}, c.Trained.parameter())
}

func (*networkCurve) kind() string { return "network" }
