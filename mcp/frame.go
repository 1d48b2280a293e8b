package mcp

import (
	"fmt"
	"math"
	"slices"
	"time"

	"hindcast/mcp/met"
)

// frame holds references over their whole record, on one time grid.
// It and its series are shared, and never change.
type frame struct {
	start      time.Time
	step       time.Duration
	length     int           // of the grid, and of each reference
	site       met.Site      // the target's
	references []*met.Series // any column but Speed may be nil
	simulated  bool          // some input of the study is
	notes      []string      // on what was averaged
}

func (f *frame) time(row int) time.Time { return f.start.Add(time.Duration(row) * f.step) }

func (f *frame) grid() met.Grid { return met.Grid{Start: f.start, Step: f.step, Len: f.length} }

func (f *frame) allRows() []int {
	rows := make([]int, f.length)
	for row := range rows {
		rows[row] = row
	}
	return rows
}

// withReferences returns the frame of the given references, in that order.
func (f *frame) withReferences(indices ...int) *frame {
	narrow := *f
	narrow.references = gather(f.references, indices)
	return &narrow
}

// covers reports whether any reference has a speed at row.
func (f *frame) covers(row int) bool {
	for _, reference := range f.references {
		if !math.IsNaN(reference.Speed[row]) {
			return true
		}
	}
	return false
}

// draw returns a number in (0, 1) that depends on the seed and on the row's time
// alone, so a row gets the same draw in any order, subset or record.
func (f *frame) draw(seed uint64, row int) float64 {
	const golden = 0x9e3779b97f4a7c15
	bits := scramble(scramble(seed+golden) + uint64(f.time(row).UnixMilli())*golden)
	return (float64(bits>>12) + 0.5) / (1 << 52)
}

// scramble is the finaliser of SplitMix64.
func scramble(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// sample is a frame and the target's values at some of its rows: all that a
// method can know of the target. At each of these rows the target and at least
// one reference have a speed. A sample never changes.
type sample struct {
	*frame
	rows []int // ascending

	// The target's columns: element k belongs to rows[k]. All but speed may be
	// nil or hold NaN.
	speed, direction, temperature, pressure, humidity []float64
}

// newSample pairs the frame with a target whose intervals lie on its grid.
func newSample(f *frame, target *met.Series) *sample {
	offset := int(target.Start.Sub(f.start) / f.step)
	positions := make([]int, 0, min(target.Len(), f.length))
	for k := max(0, -offset); k < min(target.Len(), f.length-offset); k++ {
		if !math.IsNaN(target.Speed[k]) && f.covers(k+offset) {
			positions = append(positions, k)
		}
	}
	whole := sample{
		frame: f, speed: target.Speed, direction: target.Direction,
		temperature: target.Temperature, pressure: target.Pressure, humidity: target.Humidity,
	}
	s := whole.pick(positions)
	for k := range positions {
		positions[k] += offset
	}
	s.rows = positions
	return s
}

// pick returns the sample at the given ascending positions in s.rows.
func (s *sample) pick(positions []int) *sample {
	return &sample{
		frame:       s.frame,
		rows:        gather(s.rows, positions),
		speed:       gather(s.speed, positions),
		direction:   gather(s.direction, positions),
		temperature: gather(s.temperature, positions),
		pressure:    gather(s.pressure, positions),
		humidity:    gather(s.humidity, positions),
	}
}

// where returns the sample at the rows of the frame that keep accepts.
func (s *sample) where(keep func(row int) bool) *sample {
	positions := make([]int, 0, len(s.rows))
	for k, row := range s.rows {
		if keep(row) {
			positions = append(positions, k)
		}
	}
	if len(positions) == len(s.rows) {
		return s
	}
	return s.pick(positions)
}

// only returns the target's overlap with the given references.
func (s *sample) only(indices ...int) *sample {
	if len(s.references) == 1 && slices.Equal(indices, []int{0}) {
		return s
	}
	narrow := *s
	narrow.frame = s.withReferences(indices...)
	return narrow.where(narrow.covers)
}

// pairs returns fresh copies of the first reference's speeds and the target's.
// In the sample that a single-reference method trains on, neither holds NaN.
func (s *sample) pairs() (x, y []float64) {
	return gather(s.references[0].Speed, s.rows), slices.Clone(s.speed)
}

// period returns the intervals from the sample's first row to its last.
func (s *sample) period() met.Grid {
	first, last := s.rows[0], s.rows[len(s.rows)-1]
	return met.Grid{Start: s.time(first), Step: s.step, Len: last - first + 1}
}

// target returns the target's speeds and directions over the period, missing between the rows.
func (s *sample) target() *met.Series {
	period := s.period()
	spread := func(values []float64) []float64 {
		if values == nil {
			return nil
		}
		column := missing(period.Len)
		for k, row := range s.rows {
			column[row-s.rows[0]] = values[k]
		}
		return column
	}
	return &met.Series{
		Site: s.site, Start: period.Start, Step: s.step, Simulated: s.simulated,
		Speed: spread(s.speed), Direction: spread(s.direction),
	}
}

// provenance says what a result was trained on.
func (s *sample) provenance() []string {
	trained := fmt.Sprintf("Trained on %d concurrent records of %s, %s UTC.", len(s.rows), interval(s.step), s.period())
	return append([]string{trained}, s.notes...)
}

// gather returns the values at the given indices, and nil for a nil column.
func gather[T any](values []T, indices []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, len(indices))
	for k, index := range indices {
		picked[k] = values[index]
	}
	return picked
}

// missing returns n NaNs.
func missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// mapSpeeds predicts by a function of the first reference's speed, where it has one.
func mapSpeeds(f *frame, rows []int, curve func(x float64) float64) prediction {
	speed := gather(f.references[0].Speed, rows)
	for k, x := range speed {
		if !math.IsNaN(x) {
			speed[k] = curve(x)
		}
	}
	return prediction{speed: speed}
}
