// Package randprog writes random Go programs whose output the language fixes,
// so that cells can be compared with compiled Go.
//
// Nothing in a program is left to the implementation. A call inside an
// expression may print and leave a trace, but writes no variable that the
// expression could read. Expressions never panic: slices hold at least two
// elements, and nothing that is followed is nil. Loops are short, and every
// call spends from one allowance, so every program ends.
package randprog

import (
	_ "embed"
	"fmt"
	"math/rand/v2"
	"strings"
)

//go:embed prelude.txt
var prelude string

// Program is one random program. Its top-level names end in its seed, so that
// many programs fit in one file.
type Program struct {
	Seed         uint64
	Declarations []string
	Statements   []string
}

// New returns the program of a seed.
func New(seed uint64) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0)), seed: seed}
	g.declareTypes()
	g.declareGlobals()
	g.declareFunctions()
	statements := []string{"trace, allowance = 0, 150"}
	g.level++
	for range 10 + g.IntN(10) {
		statements = append(statements, g.statement())
	}
	for _, v := range g.variables {
		statements = append(statements, g.print(v.name, v.kind))
	}
	return Program{seed, g.declarations, append(statements, "fmt.Println(trace, allowance)")}
}

// Cells returns the program as a notebook. The seed decides whether its statements
// stand in a function, in one cell, or in a cell each, and whether some
// declarations are then run again, which must change nothing.
func (p Program) Cells() []string {
	cells := []string{prelude, strings.Join(p.Declarations, "\n")}
	if p.Seed%2 == 1 {
		cells = append(cells, p.Declarations[0], p.Declarations[len(p.Declarations)-1], p.Declarations[int(p.Seed)%len(p.Declarations)])
	}
	switch p.Seed % 3 {
	case 0:
		return append(cells, p.function(), fmt.Sprintf("run%d()", p.Seed))
	case 1:
		return append(cells, strings.Join(p.Statements, "\n"))
	}
	return append(cells, p.Statements...)
}

func (p Program) function() string {
	return fmt.Sprintf("func run%d() {\n%s\n}", p.Seed, strings.Join(p.Statements, "\n"))
}

// Separator is printed after each program's output by the result of Main.
const Separator = "\n-- end of program --\n"

// Main returns a Go command that runs the programs in turn.
func Main(programs []Program) string {
	var file, calls strings.Builder
	file.WriteString("package main\n\nimport (\"cmp\"; \"fmt\"; \"maps\"; \"math\"; \"slices\"; \"strings\")\n\n" + prelude)
	for _, p := range programs {
		fmt.Fprintf(&file, "%s\n%s\n", strings.Join(p.Declarations, "\n"), p.function())
		fmt.Fprintf(&calls, "run%d()\nfmt.Print(%q)\n", p.Seed, Separator)
	}
	return file.String() + "func main() {\n" + calls.String() + "}\n"
}

type generator struct {
	*rand.Rand
	seed         uint64
	names        int
	kinds        []*kind
	functions    []*function
	declarations []string

	integer, text, boolean, float, empty, scorer, callback *kind

	surroundings
}

// surroundings is what a block restores when it ends.
type surroundings struct {
	variables []variable
	level     int      // of nested blocks
	loops     []string // labels of the enclosing loops in this function
	results   []*kind  // of the enclosing function
	// In a function that expressions call, pure is set, and only variables from
	// ownLevel inwards may be written.
	pure     bool
	ownLevel int
}

func (g *generator) name(prefix string) string {
	g.names++
	return fmt.Sprintf("%s%d", prefix, g.names)
}

func (g *generator) topName(prefix string) string {
	return fmt.Sprintf("%s_%d", g.name(prefix), g.seed)
}

func (g *generator) declare(format string, parts ...any) {
	g.declarations = append(g.declarations, fmt.Sprintf(format, parts...))
}

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

// A form writes one kind of expression or statement, or "" where it does not fit.
type form func() string

func (g *generator) anyOf(forms ...form) string {
	for {
		if text := pick(g, forms...)(); text != "" {
			return text
		}
	}
}

func list[T any](items []T, write func(T) string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = write(item)
	}
	return strings.Join(parts, ", ")
}
