package mcp

import (
	"math"
	"testing"

	"hindcast/mcp/met"
)

func TestWithDirectionLearnsAVeerThatVariesByDirection(t *testing.T) {
	site, references := toyStations(3000)
	for row, direction := range references[0].Direction {
		site.Direction[row] = met.WrapDirection(direction + 25 + 15*math.Sin(direction*math.Pi/180))
	}
	plain := fitted(t, Study{Target: firstRows(site, 1500), References: references}, Linear{})
	model := succeeds(plain.WithDirection(t.Context()))
	wantColumn(t, "speed", model.LongTerm().Speed, plain.LongTerm().Speed, 0)
	wantMention(t, plain.LongTerm().String(), "copied")

	score := succeeds(model.EvaluateDirection(site))
	wantNear(t, "records", float64(score.N), 1500, 0)
	wantNear(t, "error of copying", score.Copied.MAE, 25, 3)
	wantNear(t, "error of the model", score.Model.MAE, 0, 1)
	wantMention(t, score.String(), "Copied from North", "(simulated)")
	wantMention(t, succeeds(plain.EvaluateDirection(site)).String(), "This model copies its directions")
}

func TestUnseenDirectionsTakeTheMeanVeer(t *testing.T) {
	const rows = 1200
	speed := tabulate(rows, func(i int) float64 { return 4 + float64(i%7) })
	direction := tabulate(rows, func(i int) float64 { return 250 + float64(i%40) - 180*float64(2*i/rows) })
	study := pairStudy(speed, speed[:rows/2], direction)
	study.Target.Direction = tabulate(rows/2, func(i int) float64 { return direction[i] + 12 })
	predicted := succeeds(fitted(t, study, Linear{}).WithDirection(t.Context())).LongTerm().Direction
	wantNear(t, "veer of an easterly", met.Veer(direction[rows-50], predicted[rows-50]), 12, 0.5)
}

func TestDirectionErrorsWrapAtNorth(t *testing.T) {
	got := newDirectionErrors([]float64{10, 110}, []float64{350, 100}, []float64{1, 2})
	wantColumn(t, "errors", []float64{got.MAE, got.WeightedMAE, got.Bias, got.Rose}, []float64{15, (20 + 8*10) / 9.0, 15, 50}, 1e-9)
}

func TestDirectionNamesWhatIsMissing(t *testing.T) {
	study, site := toyStudy(400)
	site.Direction = nil
	_, err := fitted(t, study, Linear{}).EvaluateDirection(site)
	wantRefusal(t, err, "Site has no directions")

	study.References[0].Direction = nil
	_, err = fitted(t, study, Linear{}).WithDirection(t.Context())
	wantRefusal(t, err, "only 0 records have a direction")

	study.Target.Direction = nil
	_, err = fitted(t, study, Linear{}).WithDirection(t.Context())
	wantRefusal(t, err, "Site has no directions")

	_, err = new(Model).WithDirection(t.Context())
	wantRefusal(t, err, "empty")
}
