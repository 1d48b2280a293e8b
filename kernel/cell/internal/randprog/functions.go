package randprog

import (
	"fmt"
	"slices"
	"strings"
)

type function struct {
	name                string
	parameters, results []*kind
	variadic            bool
	pure                bool // expressions may call it
}

func (g *generator) someKinds(least, most int) []*kind {
	kinds := make([]*kind, least+g.IntN(most-least+1))
	for i := range kinds {
		kinds[i] = g.kind(anyKind)
	}
	return kinds
}

func (g *generator) declareFunctions() {
	for i := range 5 {
		f := &function{name: g.topName("f"), parameters: g.someKinds(0, 3), results: g.someKinds(0, 3), variadic: g.oneIn(4)}
		if i < 3 {
			f.pure, f.results = true, g.someKinds(1, 1)
		}
		g.functions = append(g.functions, f)
	}
	for _, f := range g.functions {
		g.declare("func %s%s", f.name, g.definition(f, nil))
	}
	for _, k := range g.kinds {
		if !k.bumps || k.embeds() && g.oneIn(2) { // then it has the methods of what it embeds
			continue
		}
		score := &function{parameters: []*kind{g.integer}, results: []*kind{g.integer}, pure: true}
		g.declare("func (self %s) Score%s", k, g.definition(score, k))
		bump := &function{parameters: []*kind{g.integer}}
		g.declare("func (self *%s) Bump%s", k, g.definition(bump, &kind{name: "*" + k.name, class: pointer, elem: k}))
	}
}

// definition returns a function's signature and body.
func (g *generator) definition(f *function, receiver *kind) string {
	defer g.enter()()
	g.loops, g.results = nil, f.results
	if f.pure {
		g.pure, g.ownLevel = true, g.level
	}
	if receiver != nil {
		g.bind("self", receiver).readOnly = receiver.class == pointer
	}
	var names []string
	declare := func(k *kind) string {
		names = append(names, g.bind(g.name("p"), k).name)
		return names[len(names)-1] + " " + k.name
	}
	parameters := list(f.parameters, declare)
	var lines []string
	if f.variadic {
		parameters = strings.TrimPrefix(parameters+", rest ...any", ", ")
		lines = append(lines, "fmt.Println(len(rest), rest == nil, rest)")
	}
	lines = append(lines, "if spent() {\nreturn "+list(f.results, g.fixed)+"\n}")
	results := list(f.results, (*kind).String)
	if len(f.results) > 0 && g.oneIn(2) {
		names = nil
		results = list(f.results, declare)
		lines = append(lines, strings.Join(names, ", ")+" = "+list(f.results, g.fixed), "defer func() "+g.closureBody()+"()")
	}
	lines = append(lines, g.statements(3), g.returning())
	return fmt.Sprintf("(%s) (%s) {\n%s\n}", parameters, results, strings.Join(lines, "\n"))
}

func (g *generator) returning() string {
	return "return " + list(g.results, func(k *kind) string { return g.operand(k, 2) })
}

// closureBody returns the block of a func() that may write what its surroundings may.
func (g *generator) closureBody() string {
	defer g.enter()()
	g.loops, g.results = nil, nil
	return "{\n" + g.statements(2) + "\n}"
}

func (g *generator) call(f *function, depth int) string {
	kinds := slices.Clone(f.parameters)
	for f.variadic && g.oneIn(2) {
		kinds = append(kinds, g.kind((*kind).isPrintable))
	}
	return f.name + "(" + list(kinds, func(k *kind) string { return g.expression(k, depth) }) + ")"
}

func (g *generator) pureCall(k *kind, depth int) string {
	for _, f := range g.functions {
		if f.pure && f.results[0] == k {
			return g.call(f, depth)
		}
	}
	return ""
}

// callStatement calls a function that may write anything.
func (g *generator) callStatement() string {
	f := pick(g, g.functions...)
	if g.pure && !f.pure {
		return ""
	}
	call := g.call(f, 2)
	if len(f.results) == 0 {
		return call
	}
	return g.define(f.results, call)
}

func (g *generator) bump() string {
	p, found := g.target(func(k *kind) bool { return k.bumps })
	if !found || !p.addressable || g.pure {
		return ""
	}
	return fmt.Sprintf("%s.Bump(%s)", p, g.operand(g.integer, 1))
}

func (g *generator) deferring() string {
	k := g.kind((*kind).isPrintable)
	return fmt.Sprintf("func() {\nfor range 2 {\ndefer fmt.Println(%s)\n}\ndefer %s.Score(%s)\nfunc() %s()\n}()",
		g.expression(k, 1), g.expression(g.kind(canScore), 1), g.operand(g.integer, 1), g.closureBody())
}

// recovering runs an operation that may panic. Its operands are evaluated beforehand,
// since the language does not order a panic among calls.
func (g *generator) recovering() string {
	k := g.kind((*kind).isPlain)
	risk := pick(g,
		"fmt.Println(100 / n)", "fmt.Println(100 % n)", "fmt.Println(5 << n)", "fmt.Println([]int{1, 2}[n])",
		`fmt.Println("ab"[n:])`, "fmt.Println([]int{1, 2}[:n])", "fmt.Println(make([]int, n))",
		"var m map[int]int\nm[n]++", "var p *int\n*p = n", "var f func(int)\nf(n)", "var s Scorer\ns.Score(n)",
		"fmt.Println(n, held.("+k.name+"))", "if n > 0 {\npanic(held)\n}", "defer panic(n)\npanic(held)",
	)
	return fmt.Sprintf("func(n int, held any) {\ndefer func() { fmt.Println(recover()) }()\ndefer func() %s()\n%s\n}(%s%%4, %s)",
		g.closureBody(), risk, g.expression(g.integer, 1), g.expression(g.empty, 1))
}
