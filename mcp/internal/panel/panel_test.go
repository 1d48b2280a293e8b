package panel

import (
	"math"
	"testing"

	"hindcast/mcp/met"
)

func TestGapTakesTheDonorsSectorLineAndTurn(t *testing.T) {
	const rows, gap = 400, 300
	var x, from, y, to [rows]float64
	for row := range rows {
		x[row], from[row] = 1+float64(row%7), 90+180*float64(row%2)
		y[row], to[row] = 2*x[row]+1, from[row]+20
		if row%2 == 1 {
			y[row], to[row] = x[row]/2, from[row]-10
		}
	}
	gappy := y
	for row := gap; row < rows; row++ {
		gappy[row] = math.NaN()
	}
	x[rows-1] = math.NaN()
	stations := []Station{NewStation(x[:], from[:]), NewStation(gappy[:], to[:])}
	input := NewInput(stations, 1, 1)
	p := Fill(stations, []Input{input})
	for row := range rows - 1 {
		speed, direction := p.Speed[0][row]*input.Mean, Direction(p.Heading[0][row])
		if !(math.Abs(speed-y[row]) < 1e-9 && math.Abs(met.Veer(direction, to[row])) < 1e-9) || p.Filled[row] != (row >= gap) {
			t.Fatalf("row %d is %v m/s from %v°, want %v from %v", row, speed, direction, y[row], to[row])
		}
	}
	if p.Covers(rows - 1) {
		t.Error("a row that no station measured has a speed")
	}
}

func TestStationsThatNeverMeetShareRelativeSpeeds(t *testing.T) {
	nan := math.NaN()
	stations := []Station{NewStation([]float64{2, 6, nan}, nil), NewStation([]float64{nan, nan, 9}, nil)}
	p := Fill(stations, []Input{NewInput(stations, 0, 0.5), NewInput(stations, 1, 0.5)})
	if p.Speed[1][0] != 0.5 || p.Speed[1][1] != 1.5 || p.Speed[0][2] != 1 {
		t.Errorf("speeds are %v", p.Speed)
	}
}
