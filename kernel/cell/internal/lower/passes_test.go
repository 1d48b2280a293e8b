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
			`r3 = (r1 + r2) * K; return r3`,
		},
		"checks come first": {
			`func f(v []int, i int) int { return v[i] / i }`,
			`if r2 < K { H(frame, K, r2, len(r1)) }; if r2 >= len(r1) { H(frame, K, r2, len(r1)) }; if r2 == K { H(frame, K) }; r3 = r1[r2] / r2; return r3`,
		},
		"checks that cannot fail are left out": {
			`func f(v []int) { for i := range v { v[i] = 0 } }`,
			`r3 = len(r1); r2 = K; block1: r4 = r2 + K; if r4 < r3 { goto block2 }; goto block3; block2: r1[r4] = K; r2 = r4; if *stop { H(frame, K) }; goto block1; block3: return K`,
		},
		"bounds carry over to the neighbour before": {
			`func f(v []int) { for i := 1; i < len(v); i++ { v[i] = v[i-1] } }`,
			`r2 = K; block1: if r2 < len(r1) { goto block2 }; goto block3; block2: r3 = r2 - K; r1[r2] = r1[r3]; r2 = r2 + K; if *stop { H(frame, K) }; goto block1; block3: return K`,
		},
		"a loop gets a copy of a small function": {
			`func g(a int) int { return a * a }; func f(a int) { for { a = g(a) } }`,
			`r2 = r1; block1: if *H { goto copyr4 }; frame.At = K; r3 = F(r2); goto copyr5; copyr4: r6 = r2 * r2; r3 = r6; goto copyr5; copyr5: r2 = r3; if *stop { H(frame, K) }; goto block1`,
		},
		"control swaps through a register": {
			`func f(a, b int) int { for a < 9 { a, b = b, a+b }; return a }`,
			`r3 = r1; r4 = r2; block3: if r3 < K { goto block1 }; goto block2; block1: r5 = r3 + r4; r3 = r4; r4 = r5; if *stop { H(frame, K) }; goto block3; block2: return r3`,
		},
		"memory needs no pointers": {
			`type P struct{ x [2]int }; func f(p *P) { p.x[1]++ }`,
			`if r1 == nil { H(frame, K) }; r1.X0x[K] = r1.X0x[K] + K; return K`,
		},
		"order puts calls first": {
			`var x int; func g() int { return 0 }; func f() int { return x + g() }`,
			`frame.At = K; r1 = F(); r2 = *G + r1; return r2`,
		},
		"reloads are dropped": {
			`var v []int; func f(i int) int { return v[i] + v[i] }`,
			`r2 = *G; if r1 < K { H(frame, K, r1, len(r2)) }; if r1 >= len(r2) { H(frame, K, r1, len(r2)) }; r3 = r2[r1] + r2[r1]; return r3`,
		},
		"a loop reads a slice variable once": {
			`var v []int; func f() { for i := 0; i < len(v); i++ { v[i] = i } }`,
			`r2 = *G; r1 = K; block1: if r1 < len(r2) { goto block2 }; goto block3; block2: r2[r1] = r1; r1 = r1 + K; if *stop { H(frame, K) }; goto block1; block3: return K`,
		},
		"slices pass arguments one by one": {
			`func f(v []int, x int) []int { return append(v, x, 2) }`,
			`r3 = append(r1, r2, K); return r3`,
		},
		"conversions of a cell's types vanish": {
			`type Speed float64; func f(s Speed) float64 { return float64(s) }`,
			`return r1`,
		},
		"interfaces take the full form": {
			`type Speed float64; func f(s Speed) any { return s }`,
			`r2 = H(r1); return r2`,
		},
		"maps guard against races": {
			`func f(m map[string]int) int { return m["a"] }`,
			`if *H { r2 = H(frame, K, r1, K) } else { r2 = r1[K] }; return r2`,
		},
		"calls of libraries are followed by a poll": {
			`func f() { time.Sleep(1) }`,
			`frame.At = K; F(K); if *stop { H(frame, K) }; return K`,
		},
		"defers go to the machine": {
			`func f() { defer f() }`,
			`frame.At = K; H(frame, F); H(frame); return K`,
		},
		"intrinsics test the error": {
			`func f(s string) int { return strconv.Atoi(s) }`,
			`frame.At = K; r2, r3 = F(r1); if *stop { H(frame, K) }; if r3 != nil { H(frame, K, r3) }; return r2`,
		},
	} {
		t.Run(name, func(t *testing.T) {
			if got := lowered(t, c.source); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}
