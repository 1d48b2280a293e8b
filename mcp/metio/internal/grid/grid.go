// Package grid fits stamps to a regular time grid. All times are in seconds.
package grid

import (
	"cmp"
	"maps"
	"slices"
)

const day = 86400

// Grid is the set of times Phase + k·Step.
type Grid struct{ Step, Phase int64 }

// Slot returns the k of the grid time nearest to t, and how far t is from it.
func (g Grid) Slot(t int64) (slot, distance int64) {
	shifted := t - g.Phase + g.Step/2
	rest := modulo(shifted, g.Step)
	return (shifted - rest) / g.Step, max(rest-g.Step/2, g.Step/2-rest)
}

// Time returns the grid time of a slot.
func (g Grid) Time(slot int64) int64 { return g.Phase + slot*g.Step }

// Tolerance is how far off the grid a logger's clock may put a stamp.
func (g Grid) Tolerance() int64 { return min(g.Step/10, 60) }

// share returns the fraction of times that lie on the grid.
func (g Grid) share(times []int64) float64 {
	on := 0
	for _, t := range times {
		if _, distance := g.Slot(t); distance <= g.Tolerance() {
			on++
		}
	}
	return float64(on) / float64(len(times))
}

// MostlyFilledBy reports whether at least half of the gaps between ascending times are one step or less.
func (g Grid) MostlyFilledBy(times []int64) bool {
	short := 0
	for i := 1; i < len(times); i++ {
		if times[i]-times[i-1] <= g.Step+g.Tolerance() {
			short++
		}
	}
	return 2*short >= len(times)-1
}

// Align returns the grid of the given step that most times lie on. If they
// favour none, it is the one that passes through midnight.
func Align(times []int64, step int64) Grid {
	var phases tally
	for _, t := range times {
		phases.add(modulo(rounded(t, step), step))
	}
	if len(times) == 0 {
		return Grid{Step: step}
	}
	g := Grid{step, phases.ranked()[0]}
	if share := g.share(times); share < 0.3 || (Grid{Step: step}).share(times) >= share {
		g.Phase = 0
	}
	return g
}

// Infer returns the grid of at least two ascending, distinct times, and whether
// they keep to any step at all.
func Infer(times []int64) (Grid, bool) {
	var exact, gaps tally
	for i := 1; i < len(times); i++ {
		exact.add(times[i] - times[i-1])
	}
	gaps.flush()
	common := int64(0)
	for _, gap := range exact.ranked() {
		gaps.counts[rounded(gap, gap)] += exact.counts[gap]
		common = gcd(gap, common)
	}
	ranked := gaps.ranked()
	usual := ranked[0]
	if common == usual { // every time is on one grid
		return Align(times[:1], usual), true
	}
	// The usual gap is a multiple of the step if many rows are absent, or if the
	// logger was once set to a longer interval.
	step := usual
	for _, gap := range ranked[:min(len(ranked), 8)] {
		finer := gcd(step, gap)
		if gap != usual && finer == step {
			continue
		}
		if step = finer; 20*gaps.counts[step] < len(times)-1 && 3*step < usual {
			break
		}
		if g := Align(times, step); g.share(times) >= 0.95 && (step == usual || isRound(step)) {
			return g, true
		}
	}
	return Align(times, usual), isRound(usual) && 10*gaps.counts[usual] >= 3*len(times)
}

// IsMonthly reports whether ascending times are calendar months or years apart.
func IsMonthly(times []int64) bool {
	uneven := false
	for i := 1; i < len(times); i++ {
		gap := times[i] - times[i-1]
		if gap < 27*day {
			return false
		}
		uneven = uneven || gap%(times[1]-times[0]) != 0
	}
	return uneven
}

// isRound reports whether a step is one that a logger would be set to.
func isRound(step int64) bool { return day%step == 0 || step%day == 0 }

// rounded takes the jitter out of a time, given the scale of the step.
func rounded(t, scale int64) int64 {
	unit := int64(1)
	if scale >= 55 {
		unit = 30
	}
	if scale >= 240 {
		unit = 60
	}
	return t + unit/2 - modulo(t+unit/2, unit)
}

// tally counts values, quickly while they repeat.
type tally struct {
	counts  map[int64]int
	current int64
	repeats int
}

func (t *tally) add(value int64) {
	if value != t.current {
		t.flush()
		t.current = value
	}
	t.repeats++
}

func (t *tally) flush() {
	if t.counts == nil {
		t.counts = map[int64]int{}
	}
	if t.repeats > 0 {
		t.counts[t.current] += t.repeats
	}
	t.repeats = 0
}

// ranked returns the values, the commonest first and the smaller of equals first.
func (t *tally) ranked() []int64 {
	t.flush()
	return slices.SortedFunc(maps.Keys(t.counts), func(a, b int64) int {
		return cmp.Or(cmp.Compare(t.counts[b], t.counts[a]), cmp.Compare(a, b))
	})
}

func modulo(a, b int64) int64 {
	rest := a % b
	if rest < 0 {
		rest += b
	}
	return rest
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
