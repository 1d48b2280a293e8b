package randprog

import (
	"fmt"
	"slices"
)

type variable struct {
	name     string
	kind     *kind
	level    int
	readOnly bool // a loop's counter
}

func (g *generator) declareGlobals() {
	for _, k := range g.kinds {
		k.global = g.topName("g")
		g.declare("var %s %s = %s", k.global, k, g.fixed(k))
		g.bind(k.global, k)
	}
}

// bind brings a variable into scope, hiding any other of its name.
func (g *generator) bind(name string, k *kind) *variable {
	visible := slices.DeleteFunc(slices.Clone(g.variables), func(v variable) bool { return v.name == name })
	g.variables = append(visible, variable{name: name, kind: k, level: g.level})
	return &g.variables[len(g.variables)-1]
}

// newName sometimes shadows a local of an outer block.
func (g *generator) newName() string {
	if v := pick(g, g.variables...); v.level > 0 && v.level < g.level && v.name[0] == 'v' {
		return v.name
	}
	return g.name("v")
}

// A place is a variable or a part of one.
type place struct {
	text                  string
	kind                  *kind
	writable, addressable bool
}

func (p place) String() string { return p.text }

// place looks for a place that fits, and favours recent variables.
func (g *generator) place(depth int, fits func(place) bool) (place, bool) {
	for range 30 {
		count := len(g.variables)
		v := g.variables[max(g.IntN(count), g.IntN(count))]
		p := place{v.name, v.kind, !v.readOnly && (!g.pure || v.level >= g.ownLevel), !v.readOnly}
		for p.kind != nil {
			inner := g.within(p, depth)
			if fits(p) && (inner.kind == nil || g.oneIn(2)) {
				return p, true
			}
			p = inner
		}
	}
	return place{}, false
}

// within returns a part of p, or no place if it has none.
func (g *generator) within(p place, depth int) place {
	shared := !g.pure // what a reference leads to may be anyone's
	switch k := p.kind; k.class {
	case structure:
		f := pick(g, k.fields...)
		if k.embeds() && k.fields[0].kind.class == structure && g.oneIn(2) {
			f = pick(g, k.fields[0].kind.fields...) // promoted
		}
		return place{p.text + "." + f.name, f.kind, p.writable, p.addressable}
	case array:
		return place{p.text + g.index(depth), k.elem, p.writable, p.addressable}
	case slice:
		return place{p.text + g.index(depth), k.elem, shared, true}
	case mapping:
		return place{fmt.Sprintf("%s[%s]", p, g.operand(k.key, depth-1)), k.elem, shared && k.elem.isBasic(), false}
	case pointer:
		if k.elem.class == structure || k.elem.class == array {
			if g.oneIn(2) {
				return g.within(place{p.text, k.elem, shared, true}, depth)
			}
		}
		return place{"(*" + p.text + ")", k.elem, shared, true}
	}
	return place{}
}

func (g *generator) index(depth int) string {
	if depth <= 0 || g.oneIn(2) {
		return pick(g, "[0]", "[1]")
	}
	return "[" + g.expression(g.kind((*kind).isInteger), depth-1) + "&1]"
}

func (g *generator) read(k *kind, depth int) string {
	if p, found := g.place(depth, func(p place) bool { return p.kind == k }); found {
		return p.text
	}
	return k.global
}

func (g *generator) target(fits func(*kind) bool) (place, bool) {
	return g.place(1, func(p place) bool { return p.writable && fits(p.kind) })
}
