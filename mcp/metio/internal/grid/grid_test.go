package grid

import (
	"math/rand/v2"
	"testing"
)

func TestTheGridIsFoundThroughGapsAndJitter(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, want := range []Grid{{1, 0}, {10, 0}, {60, 0}, {600, 0}, {600, 300}, {3600, 3060}, {day, 6 * 3600}} {
		for _, kept := range []float64{1, 0.7, 0.3} {
			var times []int64
			for slot := int64(-500); slot < 500; slot++ {
				if jitter := want.Tolerance() / 4; random.Float64() < kept {
					times = append(times, want.Time(slot)+random.Int64N(2*jitter+1)-jitter)
				}
			}
			if got, regular := Infer(times); got != want || !regular {
				t.Errorf("with %g of the rows: got %v, want %v", kept, got, want)
			}
		}
	}
}

func TestALoggerThatWasSetToAShorterStepKeepsAllItsRows(t *testing.T) {
	var times []int64
	for hour := range int64(1000) {
		times = append(times, hour*3600)
	}
	for i := range int64(300) {
		times = append(times, 1000*3600+i*600)
	}
	if got, _ := Infer(times); got != (Grid{600, 0}) {
		t.Errorf("got %v", got)
	}
}
