package randprog

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) condition() string { return g.expression(g.boolean, 2) }

func (g *generator) ifElse() string {
	defer g.enter()()
	g.level-- // the header's scope does not count towards the depth
	start := ""
	if k := g.kind((*kind).isOrdered); g.oneIn(3) {
		value := g.expression(k, 2)
		start = fmt.Sprintf("%s := %s; %[1]s < %[3]s || ", g.bind(g.newName(), k).name, value, g.constant(k))
	}
	text := fmt.Sprintf("if %s%s {\n%s\n}", start, g.condition(), g.body())
	if g.oneIn(2) {
		text += fmt.Sprintf(" else if %s {\n%s\n} else {\n%s\n}", g.condition(), g.body(), g.body())
	}
	return text
}

// loop writes a loop whose header declares the variables that start binds and prints.
func (g *generator) loop(header string, start func() string) string {
	defer g.enter()()
	label := g.name("loop")
	g.loops = append(slices.Clip(g.loops), label)
	body := start() + "\n" + g.statements(4)
	text := fmt.Sprintf("for %s {\n%s\n}", header, body)
	if strings.Contains(body, label+"\n") {
		return label + ":\n" + text
	}
	return text
}

func (g *generator) countedLoop() string {
	name, k := g.name("i"), g.kind((*kind).isInteger)
	header := pick(g, "%s := %s(0); %[1]s < 3; %[1]s++", "%s := %s(4); %[1]s > 0; %[1]s -= 2", "%s := range %s(3)")
	return g.loop(fmt.Sprintf(header, name, k), func() string {
		g.bind(name, k).readOnly = true
		return g.print(name, k)
	})
}

func (g *generator) rangeLoop() string {
	k := g.kind(func(k *kind) bool { return hasLength(k) || k.class == array })
	over, elem := g.expression(k, 1), k.elem
	switch {
	case g.oneIn(4):
		over, elem = fmt.Sprintf("each(%s, %s)", over, g.expression(k, 1)), k
	case k.class == text:
		over, elem = "short(string("+over+"))", &kind{name: "rune", class: signed, bits: 32}
	case k.class == mapping:
		over, elem = "keys("+over+")", k.key
	}
	index, value := g.name("i"), g.name("e")
	return g.loop(fmt.Sprintf("%s, %s := range %s", index, value, over), func() string {
		g.bind(index, g.integer)
		if elem.global != "" {
			g.bind(value, elem)
		}
		return g.print(index, g.integer) + "\n" + g.print(value, elem)
	})
}

func (g *generator) jump() string {
	var jumps []string
	if len(g.loops) > 0 {
		jumps = []string{"break", "continue", "break " + pick(g, g.loops...), "continue " + pick(g, g.loops...)}
	}
	if len(g.results) > 0 {
		jumps = append(jumps, g.returning())
	}
	if jumps == nil {
		return ""
	}
	return fmt.Sprintf("if %s {\n%s\n}", g.condition(), pick(g, jumps...))
}

func (g *generator) gotoLoop() string {
	return fmt.Sprintf("{\nturns := 0\n%s:\n{\n%s\n}\nif turns++; turns < 2 {\ngoto %[1]s\n}\n}", g.name("again"), g.body())
}

// capturingLoop shows whether each iteration has variables of its own.
func (g *generator) capturingLoop() string {
	header := pick(g, "i := 0; i < 3; i++", "i := range 3", "_, i := range []int{4, 5}", "i := range each(1, 2)")
	return fmt.Sprintf(`{
var later []func() int
for %s {
var total int
total += %s
later = append(later, func() int { i++; total += i; return total })
}
for _, f := range later {
fmt.Println(f(), f())
}
}`, header, g.operand(g.integer, 1))
}

func (g *generator) valueSwitch() string {
	k := g.kind((*kind).isInteger)
	tag, tests := g.expression(k, 2)+" & 3", []string{"0", "1, " + g.expression(k, 1)}
	if g.oneIn(3) {
		tag, tests = "", []string{g.condition(), g.condition()}
	}
	heads := []string{"case " + tests[0], "case " + tests[1], "default"}
	g.Shuffle(len(heads), func(i, j int) { heads[i], heads[j] = heads[j], heads[i] })
	text := "switch " + tag + " {\n"
	for i, head := range heads {
		text += head + ":\n" + g.body() + "\n"
		if i < len(heads)-1 && g.oneIn(3) {
			text += "fallthrough\n"
		}
	}
	return text + "}"
}

func (g *generator) typeSwitch() string {
	name := g.name("t")
	text := fmt.Sprintf("switch %s := any(%s).(type) {\n", name, g.expression(g.kind(anyKind), 2))
	for _, i := range g.Perm(len(g.kinds))[:3] {
		leave := g.enter()
		k := g.bind(name, g.kinds[i]).kind
		use := g.print(name, k)
		if k.class == empty { // it may hold what has no printable form
			use, g.variables = "_ = "+name, g.variables[:len(g.variables)-1]
		}
		text += fmt.Sprintf("case %s:\n%s\n%s\n", k, use, g.statement())
		leave()
	}
	return text + fmt.Sprintf("default:\nfmt.Printf(\"%%T\\n\", %s)\n}", name)
}

// exchangeOverChannel passes a value through a goroutine and a select, one at a time.
func (g *generator) exchangeOverChannel() string {
	k, name := g.kind(anyKind), g.name("r")
	value := g.expression(k, 2)
	defer g.enter()()
	g.bind(name, k)
	return fmt.Sprintf(`{
link := make(chan %s)
go func(value %[1]s) { link <- value }(%s)
select {
case <-(chan int)(nil):
case %s, open := <-link:
fmt.Println(open)
%s
%s
}
}`, k, value, name, g.print(name, k), g.statement())
}
