package metio

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// windVectorOutput is one of the numbered results of a logger's WindVector instruction.
var windVectorOutput = regexp.MustCompile(`(?i)^(.*_wvc)\(([1-4])\)$`)

func adjustTOA5(f *file) error {
	f.site.Name = strings.Clone(f.lineStarting("toa5").Cell(1))
	f.nameWindVectors()
	for _, q := range []quantity{speed, direction} {
		rivals := f.candidates(q)
		for _, c := range rivals {
			c.notMean = slices.ContainsFunc(rivals, func(other *column) bool {
				return cmp.Compare(other.height, c.height) == 0 && processingRank(other) > processingRank(c) && other.certainty >= c.certainty && f.hasValues(other)
			})
		}
	}
	return nil
}

// nameWindVectors tells apart the results that share a speed's name and often its unit. They are
// the mean speed, the direction and its deviation; of four, the second is the resultant speed.
func (f *file) nameWindVectors() {
	counts := map[string]int{}
	for _, c := range f.columns {
		if match := windVectorOutput.FindStringSubmatch(c.name); match != nil {
			counts[match[1]]++
		}
	}
	for _, c := range f.columns {
		match := windVectorOutput.FindStringSubmatch(c.name)
		if match == nil {
			continue
		}
		switch number, _ := strconv.Atoi(match[2]); number {
		case 1:
			c.quantity, c.certainty = speed, byName
		case max(2, counts[match[1]]-1):
			c.quantity, c.certainty = direction, byName
		default:
			c.notMean = true
		}
	}
}

// processingRank says how near a logger's statistic comes to the mean. A sample is one scan,
// a resultant speed is too low, and the plain average of directions is wrong around north.
func processingRank(c *column) int {
	switch remarks := strings.ToLower(c.remarks); {
	case strings.HasSuffix(remarks, "smp"):
		return 0
	case c.quantity == speed && strings.HasSuffix(strings.ToLower(c.name), "_u_wvt"), c.quantity == direction && strings.HasSuffix(remarks, "avg"):
		return 1
	}
	return 2
}
