package lower

import (
	"regexp"
	"strings"
	"testing"

	"hindcast/kernel/cell/internal/check"
	"hindcast/kernel/cell/internal/machine"
	"hindcast/kernel/cell/internal/syntax"
	"hindcast/stdlib"
)

var library = stdlib.New()

var symbolNumber = regexp.MustCompile(`\b([FGHKT])\d+`)

// lowered returns the statements that yaegi gets for the function f, on one line.
// Exported symbols lose their numbers: F is a function, G a variable, H a helper, K a constant and T a type.
func lowered(t *testing.T, source string) string {
	t.Helper()
	scope := check.NewScope(library)
	unit, err := scope.Check(&syntax.Cell{Text: source})
	if err != nil {
		t.Fatal(err)
	}
	scope.Commit(unit)
	program := NewProgram(scope, machine.New(nil), Host{Symbols: library.Symbols, Overrides: map[string]any{}})
	for _, v := range unit.Variables() {
		program.variable(v).Undeclared = false
	}
	cell, err := program.Lower(unit)
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(strings.TrimSuffix(cell.sources["f"], "\n}\n"), "block0:\n")
	return strings.NewReplacer("\t", "", ":\n", ": ", "{\n", "{ ", "\n\t}", " }", "\n", "; ", "_", "").Replace(symbolNumber.ReplaceAllString(text, "$1"))
}

// These show the shape of each family's output. That it gives Go's answers is tested on whole cells.
func TestEachFamily(t *testing.T) {
	for name, c := range map[string]struct{ source, want string }{
		"arithmetic stays nested": {
			`func f(a, b float64) float64 { return (a + b) * 2 }`,
			`WANT0`,
		},
		"checks come first": {
			`func f(v []int, i int) int { return v[i] / i }`,
			`WANT1`,
		},
		"checks that cannot fail are left out": {
			`func f(v []int) { for i := range v { v[i] = 0 } }`,
			`WANT2`,
		},
		"control swaps through a register": {
			`func f(a, b int) int { for a < 9 { a, b = b, a+b }; return a }`,
			`WANT3`,
		},
		"memory needs no pointers": {
			`type P struct{ x [2]int }; func f(p *P) { p.x[1]++ }`,
			`WANT4`,
		},
		"order puts calls first": {
			`var x int; func g() int { return 0 }; func f() int { return x + g() }`,
			`WANT5`,
		},
		"reloads are dropped": {
			`var v []int; func f() int { return v[0] + v[0] }`,
			`WANT6`,
		},
		"slices pass arguments one by one": {
			`func f(v []int, x int) []int { return append(v, x, 2) }`,
			`WANT7`,
		},
		"conversions of a cell's types vanish": {
			`type Speed float64; func f(s Speed) float64 { return float64(s) }`,
			`WANT8`,
		},
		"interfaces take the full form": {
			`type Speed float64; func f(s Speed) any { return s }`,
			`WANT9`,
		},
		"maps guard against races": {
			`func f(m map[string]int) int { return m["a"] }`,
			`WANT10`,
		},
		"calls of libraries are followed by a poll": {
			`func f() { time.Sleep(1) }`,
			`WANT11`,
		},
		"defers go to the machine": {
			`func f() { defer f() }`,
			`WANT12`,
		},
		"intrinsics test the error": {
			`func f(s string) int { return strconv.Atoi(s) }`,
			`WANT13`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			if got := lowered(t, c.source); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}
