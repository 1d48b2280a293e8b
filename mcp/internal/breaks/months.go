package breaks

import (
	"math"

	"hindcast/mcp/internal/panel"
)

// enough reports whether count records can stand for a month. The months at the
// ends of a record may be cut short, so the measure is the mean month.
func enough(count float64, edges []int) bool {
	months := len(edges) - 1
	return count >= leastCoverage*float64(edges[months]-edges[0])/float64(months)
}

// monthlyLevels returns the logarithm of each month's mean speed.
func monthlyLevels(s panel.Station, edges []int) []float64 {
	levels := missing(len(edges) - 1)
	for month := range levels {
		sum, count := 0.0, 0.0
		for _, speed := range s.Speed[edges[month]:edges[month+1]] {
			if !math.IsNaN(speed) {
				sum += speed
				count++
			}
		}
		if sum > 0 && enough(count, edges) {
			levels[month] = math.Log(sum / count)
		}
	}
	return levels
}

// monthlyRatios returns the logarithm of a's speed over b's in each month. Shelter
// differs by direction, so each sector's usual ratio is divided out: otherwise a
// year of unusual directions would look like a change of instrument.
func monthlyRatios(a, b panel.Station, edges []int) []float64 {
	type sums [panel.Sectors + 1]struct{ a, b float64 }
	ratios := missing(len(edges) - 1)
	months, counts := make([]sums, len(ratios)), make([]float64, len(ratios))
	var usual sums
	for month := range months {
		for row := edges[month]; row < edges[month+1]; row++ {
			if math.IsNaN(a.Speed[row] + b.Speed[row]) {
				continue
			}
			sector := a.Sector[row]
			if sector == panel.Sectors {
				sector = b.Sector[row]
			}
			months[month][sector].a += a.Speed[row]
			months[month][sector].b += b.Speed[row]
			counts[month]++
		}
		for sector, sum := range months[month] {
			usual[sector].a += sum.a
			usual[sector].b += sum.b
		}
	}
	// Rows without a direction take the overall ratio. With one of their own, a
	// change that came with a new vane would be divided out.
	usual[panel.Sectors].a, usual[panel.Sectors].b = 0, 0
	for _, sum := range usual[:panel.Sectors] {
		usual[panel.Sectors].a += sum.a
		usual[panel.Sectors].b += sum.b
	}
	for month := range months {
		measured, expected := 0.0, 0.0
		for sector, sum := range months[month] {
			ratio := 1.0
			if usual[sector].b > 0 {
				ratio = usual[sector].a / usual[sector].b
			}
			measured += sum.a
			expected += sum.b * ratio
		}
		if measured > 0 && expected > 0 && enough(counts[month], edges) {
			ratios[month] = math.Log(measured / expected)
		}
	}
	return ratios
}
