package lower

import (
	"go/constant"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"
)

// blocks writes the function's blocks, each after those that compute its operands.
func (w *writer) blocks() {
	// The machine itself does the work of the block that returns after a recovery.
	order := slices.DeleteFunc(w.fn.DomPreorder(), func(block *ssa.BasicBlock) bool { return block == w.fn.Recover })
	w.rank = map[*ssa.BasicBlock]int{}
	for i, block := range order {
		w.rank[block] = i
		for _, instr := range block.Instrs {
			if phi, ok := instr.(*ssa.Phi); ok {
				w.values[phi] = w.newRegister(w.plain(phi.Type()))
			}
		}
	}
	instructions, carried := map[*ssa.BasicBlock][]ssa.Instruction{}, map[*ssa.BasicBlock][]ssa.Instruction{}
	for _, block := range order {
		instructions[block] = inCompilerOrder(block, carried)
	}
	w.hoistLoads(order, instructions)
	w.dropReloads(order, instructions)
	w.findArgumentLists()
	for _, block := range order {
		w.block, w.marked = block, token.NoPos
		w.statements.WriteString(label(block) + ":\n")
		w.blockStart = w.statements.Len()
		for _, instr := range instructions[block] {
			w.instruction(instr)
		}
	}
}

func label(block *ssa.BasicBlock) string { return "block" + block.String() }

func (w *writer) jump(*ssa.Jump) { w.edge(0, true) }

func (w *writer) branch(in *ssa.If) {
	if c, ok := in.Cond.(*ssa.Const); ok {
		w.settle()
		if constant.BoolVal(c.Value) {
			w.edge(0, true)
		} else {
			w.edge(1, true)
		}
		return
	}
	condition := w.use(in.Cond)
	if condition.constant {
		condition = w.register(in.Cond)
	}
	w.settle()
	w.line("if %s {", condition)
	w.edge(0, false)
	w.line("}")
	w.edge(1, true)
}

// edge passes control to the block's i'th successor. The last edge of a block may fall through.
func (w *writer) edge(i int, last bool) {
	target := w.block.Succs[i]
	from := slices.Index(target.Preds, w.block)
	if i == 1 && w.block.Succs[0] == target {
		from += 1 + slices.Index(target.Preds[from+1:], w.block)
	}
	var copies []phiCopy
	for _, instr := range target.Instrs {
		if phi, ok := instr.(*ssa.Phi); ok && phi.Edges[from] != phi {
			copies = append(copies, phiCopy{phi, w.use(phi.Edges[from])})
		}
	}
	w.settle()
	w.copyAtOnce(copies)
	if w.rank[target] <= w.rank[w.block] { // every loop has such an edge
		w.poll()
	}
	// yaegi loses a label that is followed by another label.
	if !last || w.rank[target] != w.rank[w.block]+1 || w.statements.Len() == w.blockStart {
		w.line("goto %s", label(target))
	}
}

type phiCopy struct {
	phi   *ssa.Phi
	value expr
}

// copyAtOnce assigns to several registers as if at the same moment: a, b = b, a+b.
func (w *writer) copyAtOnce(copies []phiCopy) {
	readByAnother := func(i int) int {
		return slices.IndexFunc(copies, func(other phiCopy) bool {
			return other.phi != copies[i].phi && strings.Contains(other.value.text, w.values[copies[i].phi].text)
		})
	}
	for len(copies) > 0 {
		free := 0
		for free < len(copies) && readByAnother(free) >= 0 {
			free++
		}
		if free == len(copies) { // a cycle
			reader := &copies[readByAnother(0)]
			reader.value = w.spill(reader.value, w.plain(reader.phi.Type()))
			continue
		}
		w.line("%s = %s", w.values[copies[free].phi], copies[free].value)
		copies = slices.Delete(copies, free, free+1)
	}
}

func (w *writer) ret(in *ssa.Return) {
	results := make([]expr, len(in.Results))
	for i, result := range in.Results {
		results[i] = w.name(result)
	}
	if len(results) == 0 {
		results = list(w.literal(true)) // yaegi loops for ever on a bare return that two paths reach
	}
	w.line("return %s", join(results))
}
