package differential

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"hindcast/kernel/cell"
	"hindcast/stdlib"
)

var sessions = flag.Uint64("sessions", 8, "how many random sessions to compare with a model of rules 5 and 6")

// A slot is a name that a session declares again and again. A declaration mentions
// only earlier slots, so nothing recurses.
type slotKind int

const (
	constSlot    slotKind = iota
	varSlot               // read by functions, and changed through one
	valueSlot             // now a constant, now a variable
	funcSlot              // also held in a function value
	callableSlot          // now a function, now a closure, now generic
	methodSlot            // also held in an interface
	shapeSlot             // a type whose fields change, with a method
	slotKinds
)

// term is an expression in x, and its value under the newest declarations.
type term struct {
	text  string
	value func(x int) int
}

// model is what the rules say that a session holds: for each slot, its newest meaning.
type model struct {
	*rand.Rand
	meaning []func(x int) int
}

func kindOf(slot int) slotKind { return slotKind(slot) % slotKinds }

func (m *model) use(slot int, argument term) term {
	forms := []string{"n%[1]d"}
	switch kindOf(slot) {
	case funcSlot:
		forms = []string{"n%d(%s)", "held%d(%s)"}
	case callableSlot:
		forms = []string{"n%d(%s)"}
	case methodSlot:
		forms = []string{"n%d{}.M(%s)", "held%d.M(%s)"}
	case shapeSlot:
		forms = []string{"(&n%d{}).M(%s)"}
	}
	text := fmt.Sprintf(forms[m.IntN(len(forms))], slot, argument.text)
	return term{text, func(x int) int { return m.meaning[slot](argument.value(x)) }}
}

// expression mentions two of the slots.
func (m *model) expression(slots []int, leaf term) term {
	if len(slots) == 0 {
		return leaf
	}
	a, b, k := m.use(slots[m.IntN(len(slots))], leaf), m.use(slots[m.IntN(len(slots))], leaf), m.IntN(90)
	return term{
		fmt.Sprintf("(%s + 3*%s + %s + %d) %% 1009", a.text, b.text, leaf.text, k),
		func(x int) int { return (a.value(x) + 3*b.value(x) + leaf.value(x) + k) % 1009 },
	}
}

func (m *model) literal() term {
	k := m.IntN(100)
	return term{fmt.Sprint(k), func(int) int { return k }}
}

func slotsBelow(end int) (slots []int) {
	for slot := range end {
		slots = append(slots, slot)
	}
	return slots
}

// declaration returns a declaration of the slot, and what running it does to the model.
func (m *model) declaration(slot int, first bool) (source string, apply func()) {
	body := m.expression(slotsBelow(slot), term{"x", func(x int) int { return x }})
	choose := func(forms ...string) string { return fmt.Sprintf(forms[m.IntN(len(forms))], slot, body.text) }
	switch kind := kindOf(slot); {
	case kind == constSlot || kind == valueSlot && m.IntN(2) == 0:
		body = m.expression(slices.DeleteFunc(slotsBelow(slot), func(s int) bool { return kindOf(s) != constSlot }), m.literal())
		source = choose("const n%d = %s", "const n%d int = %s")
	case kind == varSlot || kind == valueSlot:
		body = m.expression(slotsBelow(len(m.meaning)), m.literal())
		if kind == valueSlot { // a function cannot read the constant that this variable replaces
			body = m.expression(slotsBelow(slot+1), m.literal())
		}
		if first {
			body = m.literal()
		}
		source = choose("n%d := %s", "var n%d int = %s")
		if first && kind == varSlot {
			source += fmt.Sprintf("\nfunc bump%[1]d() { n%[1]d++ }", slot)
		}
		return source, func() { m.hold(slot, body.value(0)) }
	case kind == funcSlot:
		source = choose("func n%d(x int) int { return %s }", "func n%d(x int) (r int) { defer func() { r = %s }(); return }")
		if first {
			source += fmt.Sprintf("\nheld%[1]d := n%[1]d", slot)
		}
	case kind == callableSlot:
		source = choose("func n%d(x int) int { return %s }", "n%d := func(x int) int { return %s }",
			"func n%d[T ~int](y T) int { x := int(y); return %s }")
	case kind == methodSlot:
		source = choose("type n%[1]d struct{ a int }\nfunc (n%[1]d) M(x int) int { return %[2]s }")
		if first {
			source += fmt.Sprintf("\nvar held%[1]d interface{ M(int) int } = n%[1]d{}", slot)
		} else if m.IntN(2) == 0 {
			_, source, _ = strings.Cut(source, "\n")
		}
	case kind == shapeSlot:
		source = fmt.Sprintf("type n%d struct{ pad [%d]int }", slot, m.IntN(3))
		if !first && m.IntN(2) == 0 {
			return source, func() {}
		}
		source += choose("\nfunc (*n%d) M(x int) int { return %s }")
	}
	return source, func() { m.meaning[slot] = body.value }
}

func (m *model) hold(slot, value int) { m.meaning[slot] = func(int) int { return value } }

// step returns a cell, the kind of error that it must give, and its effect.
func (m *model) step() (source, failure string, apply func()) {
	slot := m.IntN(len(m.meaning))
	source, apply = m.declaration(slot, false)
	switch m.IntN(8) {
	case 0:
		return source + "\nundefined()", "compile error", func() {}
	case 1:
		return source + "\npanic(1)", "panic", apply
	case 2:
		if strings.HasPrefix(source, "var") || strings.HasPrefix(source, "n") {
			return "if true { panic(1) }\n" + source, "panic", func() {}
		}
	case 3:
		if kindOf(slot) == varSlot {
			return fmt.Sprintf("bump%d()", slot), "", func() { m.hold(slot, m.meaning[slot](0)+1) }
		}
	}
	return source, "", apply
}

func TestRandomSessionsFollowTheNewestDeclarations(t *testing.T) {
	const slots, steps = 2 * int(slotKinds), 25
	library := stdlib.New()
	for seed := *firstSeed; seed < *firstSeed+*sessions; seed++ {
		m := &model{Rand: rand.New(rand.NewPCG(seed, 5)), meaning: make([]func(int) int, slots)}
		session := cell.NewSession(library, cell.Streams{})
		var history []string
		run := func(source, failure string) cell.Result {
			history = append(history, source)
			result, err := session.Run(t.Context(), "In", source)
			if got, _ := err.(*cell.Error); got == nil && failure != "" || got != nil && got.Kind != failure {
				t.Fatalf("seed %d: got error %v, want %q, after\n%s", seed, err, failure, strings.Join(history, "\n--\n"))
			}
			return result
		}
		for slot := range slots {
			source, apply := m.declaration(slot, true)
			run(source, "")
			apply()
		}
		for range steps {
			source, failure, apply := m.step()
			run(source, failure)
			apply()

			var texts []string
			var want []int
			for slot := range slots {
				use := m.use(slot, m.literal())
				texts, want = append(texts, use.text), append(want, use.value(0))
			}
			if got := run("[]int{"+strings.Join(texts, ", ")+"}", "").Values[0].([]int); !slices.Equal(got, want) {
				t.Fatalf("seed %d: got %v, want %v, after\n%s", seed, got, want, strings.Join(history, "\n--\n"))
			}
			history = history[:len(history)-1]
		}
		session.Close()
	}
}
