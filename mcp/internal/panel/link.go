package panel

import (
	"math"
	"math/cmplx"
)

// fewestRecords is the least overlap for a link, or for a line of a sector's own.
const fewestRecords = 30

// Link predicts a station from a donor, by the donor's sector. Its lines keep the
// mean and the variance, so a filled period has the climate of a measured one.
type Link struct {
	Donor  int                  `json:"donor"`
	Weight float64              `json:"weight"`
	Slope  [Sectors + 1]float64 `json:"slope"`
	Offset [Sectors + 1]float64 `json:"offset"`
	// Turn is the mean rotation from the donor's heading, as real and imaginary
	// parts. It is short where the rotation varies.
	Turn [Sectors][2]float64 `json:"turn"`
}

// Clarity is the ratio of signal to noise, r²/(1 − r²), kept finite and above 0.
func Clarity(correlation float64) float64 {
	const margin = 1e-3
	return (correlation*correlation + margin) / (1 - correlation*correlation + margin)
}

type sums struct {
	n, x, y, xx, yy, xy float64
	turns               float64
	turn                complex128
}

func (s *sums) include(o sums) {
	*s = sums{s.n + o.n, s.x + o.x, s.y + o.y, s.xx + o.xx, s.yy + o.yy, s.xy + o.xy, s.turns + o.turns, s.turn + o.turn}
}

// line returns the variance-ratio line, if the records allow one.
func (s sums) line() (slope, offset, correlation float64, ok bool) {
	xx, yy := s.xx-s.x*s.x/s.n, s.yy-s.y*s.y/s.n
	if s.n < fewestRecords || xx <= 1e-9*s.xx || yy <= 1e-9*s.yy {
		return 0, 0, 0, false
	}
	slope = math.Sqrt(yy / xx)
	return slope, (s.y - slope*s.x) / s.n, (s.xy - s.x*s.y/s.n) / math.Sqrt(xx*yy), true
}

func newLink(donor, station Station) (Link, bool) {
	var sectors [Sectors + 1]sums
	for row, x := range donor.Speed {
		y := station.Speed[row]
		if math.IsNaN(x + y) {
			continue
		}
		s := &sectors[donor.Sector[row]]
		s.n++
		s.x += x
		s.y += y
		s.xx += x * x
		s.yy += y * y
		s.xy += x * y
		if turn := station.Heading[row] * cmplx.Conj(donor.Heading[row]); turn != 0 {
			s.turn += turn
			s.turns++
		}
	}
	var all sums
	for _, s := range sectors {
		all.include(s)
	}
	slope, offset, correlation, ok := all.line()
	if !ok {
		return Link{}, false
	}
	// Donors' errors are alike, so the best deserves more than its inverse-variance share.
	link := Link{Weight: Clarity(correlation) * Clarity(correlation)}
	for i, s := range sectors {
		link.Slope[i], link.Offset[i] = slope, offset
		if i == Sectors {
			// These are mostly calms, whose line would not serve a period without a vane.
			break
		}
		if own, ownOffset, _, ok := s.line(); ok {
			link.Slope[i], link.Offset[i] = own, ownOffset
		}
		if s.turns < fewestRecords {
			s = all
		}
		turn := Scale(s.turn, 1/max(s.turns, 1))
		link.Turn[i] = [2]float64{real(turn), imag(turn)}
	}
	return link, true
}

// borrowSpeed is NaN where no donor has a speed.
func (in *Input) borrowSpeed(stations []Station, row int) float64 {
	sum, weights := 0.0, 0.0
	for i := range in.Links {
		link := &in.Links[i]
		donor := &stations[link.Donor]
		if x := donor.Speed[row]; !math.IsNaN(x) {
			sector := donor.Sector[row]
			sum += link.Weight * max(link.Slope[sector]*x+link.Offset[sector], 0)
			weights += link.Weight
		}
	}
	return sum / weights
}

// borrowHeading is 0 where no donor has a direction.
func (in *Input) borrowHeading(stations []Station, row int) complex128 {
	var sum complex128
	for i := range in.Links {
		link := &in.Links[i]
		donor := &stations[link.Donor]
		if sector := donor.Sector[row]; sector < Sectors {
			sum += Scale(donor.Heading[row]*complex(link.Turn[sector][0], link.Turn[sector][1]), link.Weight)
		}
	}
	return Unit(sum)
}
