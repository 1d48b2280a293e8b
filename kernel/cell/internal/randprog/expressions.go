package randprog

import "fmt"

// operand returns an expression or an untyped constant.
func (g *generator) operand(k *kind, depth int) string {
	if k.isBasic() && (depth < 0 || g.oneIn(4)) {
		return g.constant(k)
	}
	return g.expression(k, depth)
}

// expression returns a value of exactly type k. It is never constant, so it cannot overflow while compiling.
func (g *generator) expression(k *kind, depth int) string {
	if depth <= 0 || g.oneIn(5) {
		return g.read(k, depth)
	}
	depth--
	if g.oneIn(3) {
		return g.anyOf(g.generalForms(k, depth)...)
	}
	switch {
	case k.isNumber():
		return g.anyOf(g.numberForms(k, depth)...)
	case k.class == complexNumber:
		return g.binary(k, depth, "+", "-")
	case k.class == text:
		return typed(k, g.anyOf(g.textForms(depth)...))
	case k.class == boolean:
		return typed(k, g.anyOf(g.conditionForms(depth)...))
	}
	return g.anyOf(g.compositeForms(k, depth)...)
}

func (g *generator) binary(k *kind, depth int, operators ...string) string {
	left, right := g.expression(k, depth), g.operand(k, depth)
	if g.oneIn(2) {
		left, right = right, left
	}
	return fmt.Sprintf("(%s %s %s)", left, pick(g, operators...), right)
}

func (g *generator) generalForms(k *kind, depth int) []form {
	value := func() string { return g.expression(k, depth) }
	return []form{
		func() string { return fmt.Sprintf("traced(%d, %s)", g.IntN(100), value()) },
		func() string { return fmt.Sprintf("traced[%s](%d, %s)", k, g.IntN(100), g.operand(k, depth)) },
		func() string {
			return fmt.Sprintf("choose(%s, %s, %s)", g.expression(g.boolean, depth), value(), g.operand(k, depth))
		},
		func() string {
			return fmt.Sprintf("second(swapped(%s, %s))", value(), g.expression(g.kind(anyKind), depth))
		},
		func() string { return fmt.Sprintf("(Pair[int, %s]{1, %s}).Flip().First", k, value()) },
		func() string { return fmt.Sprintf("any(%s).(%s)", value(), k) },
		func() string { return fmt.Sprintf("func() %s { return %s }()", k, value()) },
		func() string { return g.pureCall(k, depth) },
		func() string { return g.pureCall(k, depth) },
	}
}

func (g *generator) numberForms(k *kind, depth int) []form {
	value := func() string { return g.expression(k, depth) }
	forms := []form{
		func() string { return g.binary(k, depth, "+", "-") },
		func() string { return typed(k, g.binary(k, depth, "*")) }, // a conversion forbids a fused multiply-add
		func() string { return fmt.Sprintf("(- %s)", value()) },
		func() string { return fmt.Sprintf("%s(%s, %s)", pick(g, "min", "max"), value(), g.operand(k, depth)) },
		func() string { return fmt.Sprintf("sum(%s, %s)", value(), g.operand(k, depth)) },
		func() string { return typed(k, g.expression(g.kind((*kind).isInteger), depth)) },
	}
	if k.class == floating {
		return append(forms,
			func() string { return typed(k, value()+" / "+value()) },
			func() string { return typed(k, g.expression(g.kind(is(floating)), depth)) },
			func() string { return typed(k, "math.Sqrt("+g.expression(g.float, depth)+")") },
		)
	}
	return append(forms,
		func() string { return g.binary(k, depth, "&", "|", "^", "&^") },
		func() string { return fmt.Sprintf("(^%s)", value()) },
		func() string { return fmt.Sprintf("(%s %s %s)", value(), pick(g, "/", "%"), g.divisor(k, depth)) },
		func() string { return fmt.Sprintf("(%s %s %s)", value(), pick(g, "<<", ">>"), g.shiftCount(depth)) },
		func() string { return fmt.Sprintf("(1<<%s + %s)", g.variableShiftCount(depth), value()) },
		func() string { return typed(k, "tame("+g.expression(g.float, depth)+")") },
		func() string { return typed(k, "len("+g.expression(g.kind(hasLength), depth)+")") },
		func() string { return typed(k, "("+g.expression(g.text, depth)+` + "z")[0]`) },
		func() string { return typed(k, g.score(depth)) },
		func() string { return typed(k, g.expression(g.callback, depth)+"("+g.operand(g.integer, depth)+")") },
	)
}

func hasLength(k *kind) bool { return k.class == text || k.class == slice || k.class == mapping }

func canScore(k *kind) bool { return k.scores || k.class == scorer }

func (g *generator) score(depth int) string {
	k := g.kind(canScore)
	if g.oneIn(4) {
		return fmt.Sprintf("(%s).Score(%s, %s)", k, g.expression(k, depth), g.operand(g.integer, depth))
	}
	return fmt.Sprintf("%s.Score(%s)", g.expression(k, depth), g.operand(g.integer, depth))
}

func (g *generator) divisor(k *kind, depth int) string {
	if g.oneIn(2) {
		return pick(g, "1", "2", "7", "16")
	}
	return "(" + g.expression(k, depth) + " | 1)"
}

func (g *generator) shiftCount(depth int) string {
	if g.oneIn(2) {
		return pick(g, "0", "1", "3", "7", "31", "64")
	}
	return g.variableShiftCount(depth)
}

func (g *generator) variableShiftCount(depth int) string {
	return fmt.Sprintf("(%s & %s)", g.expression(g.kind((*kind).isInteger), depth), pick(g, "7", "71"))
}

func (g *generator) textForms(depth int) []form {
	return []form{
		func() string { return "short" + g.binary(g.text, depth, "+") },
		func() string { return fmt.Sprintf(`short(%s + "ab")[1:]`, g.expression(g.text, depth)) },
		func() string {
			return fmt.Sprintf("short(fmt.Sprint(%s))", g.expression(g.kind((*kind).isPrintable), depth))
		},
		func() string { return fmt.Sprintf("string(rune(%s))", g.expression(g.kind((*kind).isInteger), depth)) },
		func() string {
			return fmt.Sprintf("short(string([]%s(%s)))", pick(g, "byte", "rune"), g.expression(g.kind(is(text)), depth))
		},
		func() string {
			return fmt.Sprintf("max(%s, %s)", g.expression(g.text, depth), g.operand(g.text, depth))
		},
	}
}

func (g *generator) conditionForms(depth int) []form {
	return []form{
		func() string { return g.binary(g.kind((*kind).isOrdered), depth, "<", "<=", ">", ">=", "==", "!=") },
		func() string { return g.binary(g.kind((*kind).isPlain), depth, "==", "!=") },
		func() string { return g.binary(pick(g, g.empty, g.kind(is(pointer))), depth, "==", "!=") },
		func() string {
			return g.expression(g.empty, depth) + " == " + g.expression(g.kind((*kind).isPlain), depth)
		},
		func() string { return g.binary(g.boolean, depth, "&&", "||") },
		func() string { return "!" + g.expression(g.boolean, depth) },
	}
}

func (g *generator) compositeForms(k *kind, depth int) []form {
	forms := []form{func() string {
		return "(" + g.literal(k, func(part *kind) string { return g.operand(part, depth) }) + ")"
	}}
	switch k.class {
	case slice:
		return append(forms,
			// Appending to a full slice always copies, whatever capacity earlier growth gave.
			func() string {
				return fmt.Sprintf("append(%s[:2:2], %s)", g.expression(k, depth), g.operand(k.elem, depth))
			},
			func() string {
				return fmt.Sprintf("append(%s[1:2:2], %s[:2]...)", g.expression(k, depth), g.expression(k, depth))
			},
			func() string { return fmt.Sprintf("slices.Clone(%s)", g.expression(k, depth)) },
		)
	case mapping:
		return append(forms, func() string { return fmt.Sprintf("maps.Clone(%s)", g.expression(k, depth)) })
	case pointer:
		return append(forms, func() string {
			if p, found := g.place(depth, func(p place) bool { return p.kind == k.elem && p.addressable }); found {
				return "(&" + p.text + ")"
			}
			return ""
		})
	case callback:
		return append(forms,
			func() string { return g.expression(g.kind(canScore), depth) + ".Score" },
			func() string {
				return "func" + g.definition(&function{parameters: []*kind{g.integer}, results: []*kind{g.integer}, pure: true}, nil)
			},
		)
	}
	return forms
}
