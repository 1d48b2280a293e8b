package randprog

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// constant returns an untyped constant that fits a basic type.
func (g *generator) constant(k *kind) string {
	switch k.class {
	case signed:
		largest := int64(math.MaxInt64) >> (64 - k.bits)
		return fmt.Sprint(pick(g, 0, 1, -1, g.Int64N(20), -g.Int64N(100), g.Int64N(largest), largest, -largest-1))
	case unsigned:
		largest := uint64(math.MaxUint64) >> (64 - k.bits)
		return fmt.Sprint(pick(g, 0, 1, g.Uint64N(20), g.Uint64N(200), g.Uint64N(largest), largest))
	case floating:
		return pick(g, "0", "1", "0.1", "-2.5", "3e9", "1e-7", "(1.0 / 3)", "(7 / 2)", "16777217", "1e38", "math.Pi")
	case complexNumber:
		return pick(g, "0", "1i", "(2 - 3i)", "0.5")
	case text:
		return strconv.Quote(pick(g, "", "a", "b", "wind", "é°", "風\xff", "x y"))
	}
	return pick(g, "true", "false")
}

// literal returns a value of exactly type k, whose parts are written by part.
func (g *generator) literal(k *kind, part func(*kind) string) string {
	switch k.class {
	case structure:
		if g.oneIn(2) {
			return k.name + "{" + list(k.fields, func(f field) string { return part(f.kind) }) + "}"
		}
		fields := slices.DeleteFunc(slices.Clone(k.fields), func(f field) bool { return f.kind.isPlain() && g.oneIn(4) })
		g.Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
		return k.name + "{" + list(fields, func(f field) string { return f.name + ": " + part(f.kind) }) + "}"
	case array:
		if k.elem.isPlain() && g.oneIn(4) {
			return fmt.Sprintf("%s{1: %s}", k, part(k.elem))
		}
		return k.name + "{" + list(slices.Repeat([]*kind{k.elem}, k.length), part) + "}"
	case slice:
		return k.name + "{" + list(slices.Repeat([]*kind{k.elem}, 2+g.IntN(2)), part) + "}"
	case mapping:
		keys := []string{"0", "1"}
		if k.key.class == text {
			keys = []string{`"a"`, `""`}
		}
		return k.name + "{" + list(keys[:g.IntN(3)], func(key string) string { return key + ": " + part(k.elem) }) + "}"
	case pointer:
		if k.elem.class == structure {
			return "(&" + g.literal(k.elem, part) + ")"
		}
		return fmt.Sprintf("new(%s)", typed(k.elem, part(k.elem)))
	case callback:
		return fmt.Sprintf("func(n int) int { return n + %d }", g.IntN(9))
	case empty:
		held := g.kind((*kind).isPlain)
		return typed(k, typed(held, part(held)))
	case scorer:
		held := g.kind(func(k *kind) bool { return k.scores && k.builtFrom(func(p *kind) bool { return p.class != scorer }) })
		return typed(k, typed(held, part(held)))
	}
	return typed(k, g.constant(k))
}

func typed(k *kind, expression string) string {
	if k.class == pointer || k.class == callback {
		return fmt.Sprintf("(%s)(%s)", k, expression)
	}
	return fmt.Sprintf("%s(%s)", k, expression)
}

// fixed returns a value that reads no variable and calls nothing.
func (g *generator) fixed(k *kind) string {
	if k.isBasic() {
		return g.constant(k)
	}
	return g.literal(k, g.fixed)
}
