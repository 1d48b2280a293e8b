// Package quadratic searches every way to take one column from each group for the
// sums of least squared length. It needs only the columns' cross-products, so each way
// costs a few additions, however long the columns are.
package quadratic

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Form holds cross-products of columns, which are numbered group by group.
type Form struct {
	groups, options int
	products        [][]float64 // upper triangle
}

// New returns an empty form for groups of so many options each.
func New(groups, options int) *Form {
	f := &Form{groups: groups, options: options, products: make([][]float64, groups*options)}
	for i := range f.products {
		f.products[i] = make([]float64, groups*options)
	}
	return f
}

// AddRows adds the cross-products of some rows of the columns.
func (f *Form) AddRows(columns [][]float64) {
	for i, column := range columns {
		f.products[i][i] += floats.Dot(column, column)
		for j := (i/f.options + 1) * f.options; j < len(columns); j++ {
			f.products[i][j] += floats.Dot(column, columns[j])
		}
	}
}

// Add adds another form of the same shape.
func (f *Form) Add(other *Form) {
	for i, row := range other.products {
		floats.Add(f.products[i], row)
	}
}

// Choice returns the option that each group takes in the way of that number.
// The first group is the most significant digit.
func (f *Form) Choice(way int) []int {
	choice := make([]int, f.groups)
	for g := f.groups - 1; g >= 0; g-- {
		choice[g], way = way%f.options, way/f.options
	}
	return choice
}

// Squares returns the squared length of the sum of the chosen columns.
func (f *Form) Squares(choice []int) float64 {
	sum := 0.0
	for g, option := range choice {
		i := g*f.options + option
		sum += f.products[i][i]
		for h := g + 1; h < f.groups; h++ {
			sum += 2 * f.products[i][h*f.options+choice[h]]
		}
	}
	return max(sum, 0)
}

type candidate struct {
	way     int
	squares float64
}

type search struct {
	*Form
	ctx   context.Context
	count int
	kept  []candidate
	bar   float64     // what a way must beat to be kept
	cost  [][]float64 // at each depth, what each later column would add to the sum so far
}

// Lowest returns the numbers of the count ways with the least squares, best first.
// A tie goes to the lower number.
func (f *Form) Lowest(ctx context.Context, count int) ([]int, error) {
	s := &search{Form: f, ctx: ctx, count: count, bar: math.Inf(1), cost: make([][]float64, f.groups)}
	for depth := range s.cost {
		s.cost[depth] = make([]float64, len(f.products))
	}
	for i := range f.products {
		s.cost[0][i] = f.products[i][i]
	}
	s.descend(0, 0, 0)
	s.trim()
	ways := make([]int, len(s.kept))
	for i, c := range s.kept {
		ways[i] = c.way
	}
	return ways, ctx.Err()
}

func (s *search) descend(group, way int, squares float64) {
	if group < s.groups-2 && s.ctx.Err() != nil {
		return
	}
	first, later := group*s.options, (group+1)*s.options
	for option, cost := range s.cost[group][first:later] {
		if group < s.groups-1 {
			floats.AddScaledTo(s.cost[group+1][later:], s.cost[group][later:], 2, s.products[first+option][later:])
			s.descend(group+1, way*s.options+option, squares+cost)
		} else if squares+cost < s.bar {
			if s.kept = append(s.kept, candidate{way*s.options + option, squares + cost}); len(s.kept) >= 2*s.count {
				s.trim()
			}
		}
	}
}

func (s *search) trim() {
	slices.SortFunc(s.kept, func(a, b candidate) int { return cmp.Or(cmp.Compare(a.squares, b.squares), a.way-b.way) })
	if len(s.kept) >= s.count {
		s.kept, s.bar = s.kept[:s.count], s.kept[s.count-1].squares
	}
}
