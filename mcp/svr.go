package mcp

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"hindcast/mcp/internal/svr"
)

// SVR is ε-support-vector regression with a Gaussian kernel, the problem that
// LIBSVM solves, on inputs and a target that are standardised over the training
// records. By default it reads the first reference's speed; set Inputs for
// several references. Far from its training records it returns to a constant,
// so it predicts too little in a storm stronger than any that it has seen.
//
// With more than one input it trains on at most 120,000 records.
type SVR struct {
	// C weighs the errors against smoothness. The default is 1, and the most 100,000.
	C float64
	// Epsilon is the error that costs nothing, in deviations of the target. The default is 0.1.
	Epsilon float64
	// Gamma sets the kernel, exp(−Gamma·‖x − z‖²). The default is 1 over the number
	// of inputs, before any selection.
	Gamma float64
	// Inputs says what to read from every reference. The default reads only the first one's speed.
	Inputs Inputs
	// Select drops inputs one by one while that lowers the error in 10-fold
	// cross-validation on up to 1,000 of the records. It needs Inputs.
	Select bool
}

// String names the method and its settings.
func (m SVR) String() string {
	return withSettings(m.regressor().describe("SVR"), setting("C", m.C), setting("ε", m.Epsilon), setting("γ", m.Gamma))
}

func (m SVR) traits() traits { return traits{manyReferences: m.Inputs != 0} }

func (m SVR) regressor() regressor {
	return regressor{kernel: true, settings: svr.Settings{C: m.C, Epsilon: m.Epsilon, Gamma: m.Gamma}, inputs: m.Inputs, selects: m.Select}
}

func (m SVR) train(ctx context.Context, s *sample) (predictor, error) {
	r := m.regressor()
	if err := r.check(); err != nil {
		return nil, err
	}
	if m.Inputs != 0 {
		return r.train(ctx, s, r.windFeatures(s.frame), s.speed)
	}
	x, y, err := s.pairsAbove(0)
	if err != nil {
		return nil, err
	}
	fit, err := svr.Fit(ctx, r.settings, [][]float64{x}, y)
	if err != nil {
		return nil, err
	}
	return &svrCurve{Machine: *fit, Trained: spanOf(x)}, nil
}

type svrCurve struct {
	Machine svr.Model   `json:"machine"`
	Trained trainedSpan `json:"trained"`
}

func (c *svrCurve) predict(ctx context.Context, f *frame, rows []int) (prediction, error) {
	return c.Trained.predict(ctx, f, rows, c.Machine.At, "Reference speeds above any in training, where the SVR sinks towards a constant")
}

func (c *svrCurve) describe() report { return onePart(c.Trained.Records, c.Trained.parameter()) }

func (*svrCurve) kind() string { return "svr" }

// setting writes a setting for a method's name, or nothing if it is left at its default.
func setting[T int | uint64 | float64](name string, value T) string {
	if value == 0 {
		return ""
	}
	return fmt.Sprintf("%s %v", name, value)
}

func withSettings(name string, settings ...string) string {
	if settings = slices.DeleteFunc(settings, func(s string) bool { return s == "" }); len(settings) == 0 {
		return name
	}
	return name + " (" + strings.Join(settings, ", ") + ")"
}
