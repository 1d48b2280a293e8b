package check

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"hindcast/kernel/cell/internal/identity"
)

// suggestion returns " (did you mean …?)" with the candidate nearest to a misspelt name, or "".
func suggestion(name string, candidates []string) string {
	typed := []rune(strings.ToLower(name))
	best, limit := "", min(len(typed)/3, 3)+1
	for _, candidate := range slices.Sorted(slices.Values(candidates)) {
		if distance := editDistance(typed, []rune(strings.ToLower(candidate))); distance < limit && candidate != name {
			best, limit = candidate, distance
		}
	}
	if best == "" {
		return ""
	}
	return " (did you mean " + best + "?)"
}

// editDistance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func editDistance(a, b []rune) int {
	var before, previous, row []int
	for i := range len(a) + 1 {
		before, previous, row = previous, row, make([]int, len(b)+1)
		for j := range row {
			if row[j] = i + j; i == 0 || j == 0 {
				continue
			}
			row[j] = 1 + min(previous[j], row[j-1], previous[j-1])
			if a[i-1] == b[j-1] {
				row[j] = min(row[j], previous[j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], before[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

// Members returns the names of the fields and methods of t that a cell can use.
func Members(t types.Type) []string {
	if t == nil {
		return nil
	}
	var members []types.Object
	for _, method := range typeutil.IntuitiveMethodSet(t, nil) {
		members = append(members, method.Obj())
	}
	pending := []*types.Struct{structOf(t)}
	for i := 0; i < len(pending); i++ {
		if pending[i] == nil {
			continue
		}
		for field := range pending[i].Fields() {
			members = append(members, field)
			if inner := structOf(field.Type()); field.Embedded() && !slices.Contains(pending, inner) {
				pending = append(pending, inner)
			}
		}
	}
	var names []string
	for _, member := range members {
		if member.Exported() || identity.FromCell(member) {
			names = append(names, member.Name())
		}
	}
	return names
}
