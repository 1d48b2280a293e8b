package lower

import (
	"fmt"
	"go/token"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
)

// A call through the machine costs several times as much as a small function's
// own work, so a loop gets a copy of the function's text. The copy serves only
// while the function keeps that body; once it is declared again, the loop calls it.

// longestInlined is in bytes of text, and amounts to some 40 statements.
const longestInlined = 1000

// leaf is the text of a function that takes no frame.
type leaf struct {
	body                     *machine.Body
	params                   []expr
	declarations, statements string
	symbols                  map[string]reflect.Value
}

// offerLeaf keeps the text of a named function for the loops that are lowered later.
func (w *writer) offerLeaf(body *machine.Body) {
	function := w.lowered[w.fn]
	delete(w.leaves, function)
	if function == nil || !body.Leaf || len(w.fn.FreeVars) > 0 || w.statements.Len() > longestInlined {
		return
	}
	l := &leaf{body: body, declarations: w.declarations.String(), statements: w.statements.String(), symbols: w.symbols}
	for _, param := range w.fn.Params {
		l.params = append(l.params, w.values[param])
	}
	w.leaves[function] = l
}

// inLoop reports whether the way to block leads through the head of a loop.
func inLoop(block *ssa.BasicBlock) bool {
	for head := block; head != nil; head = head.Idom() {
		if slices.ContainsFunc(head.Preds, head.Dominates) {
			return true
		}
	}
	return false
}

// generatedName matches a register, a label or a symbol. With the dot it matches a field instead.
var generatedName = regexp.MustCompile(`\.?\b(r\d+_|block\d+|[FGHKT]\d+)\b`)

// inline writes a call as a copy of its callee, if it can.
func (w *writer) inline(in *ssa.Call) bool {
	callee, _ := in.Call.Value.(*ssa.Function)
	l := w.leaves[w.lowered[callee]]
	if l == nil || callee.Signature.Variadic() || !inLoop(w.block) {
		return false
	}
	names := map[string]string{}
	var args, results []expr
	for i, arg := range in.Call.Args {
		args = append(args, w.register(arg))
		names[l.params[i].text] = args[i].text
	}
	for _, t := range w.resultTypes(in) {
		results = append(results, w.newRegister(t))
	}
	w.settle()
	start, end := w.newLabel(), w.newLabel()

	w.line("if *%s { goto %s }", w.symbol(&l.body.Current), start)
	w.mark()
	w.callTo(results, primary(w.export("F", w.functionValue(callee))), join(args))
	w.line("goto %s", end)

	names["block0"] = start
	w.declarations.WriteString(w.adopt(l, l.declarations, names))
	for line := range strings.Lines(w.adopt(l, l.statements, names)) {
		returned, returns := strings.CutPrefix(strings.TrimSpace(line), "return ")
		if !returns {
			w.statements.WriteString(line)
			continue
		}
		for i, value := range strings.Split(returned, ", ")[:len(results)] {
			w.line("%s = %s", results[i], value)
		}
		w.line("goto %s", end)
	}
	w.statements.WriteString(end + ":\n")
	w.blockStart, w.marked = w.statements.Len(), token.NoPos
	w.bind(in, results)
	return true
}

func (w *writer) newLabel() string { return fmt.Sprint("copy", w.newName()) }

// adopt gives a leaf's text names of this function, and adds them to names.
func (w *writer) adopt(l *leaf, text string, names map[string]string) string {
	return generatedName.ReplaceAllStringFunc(text, func(name string) string {
		switch {
		case name[0] == '.':
			return name
		case names[name] != "":
		case name[0] == 'r':
			names[name] = w.newName()
		case name[0] == 'b':
			names[name] = w.newLabel()
		case name[0] == 'T':
			names[name] = w.typeName(l.symbols[name].Type().Elem())
		default:
			names[name] = w.export(name[:1], l.symbols[name])
		}
		return names[name]
	})
}
