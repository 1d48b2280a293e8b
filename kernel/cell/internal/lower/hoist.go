package lower

import (
	"slices"

	"golang.org/x/tools/go/ssa"
)

// hoistLoads makes a loop that cannot change any slice variable read each one once, before it starts.
func (w *writer) hoistLoads(blocks []*ssa.BasicBlock, instructions map[*ssa.BasicBlock][]ssa.Instruction) {
	for _, head := range blocks {
		loop := loopOf(head)
		if loop == nil || slices.ContainsFunc(loop, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Instrs, mayChangeSlices) }) {
			continue
		}
		// With one way in, nothing runs between the block before and the loop.
		before := head.Idom()
		if slices.ContainsFunc(head.Preds, func(b *ssa.BasicBlock) bool { return b != before && !head.Dominates(b) }) {
			continue
		}
		loaded := map[ssa.Value]*ssa.UnOp{} // by address
		for _, block := range loop {
			instructions[block] = slices.DeleteFunc(instructions[block], func(instr ssa.Instruction) bool {
				load, _ := instr.(*ssa.UnOp)
				if load == nil || !isSliceVariable(load) || !w.readableAnywhere(load.X) {
					return false
				}
				if first := loaded[load.X]; first != nil {
					replaceUses(load, first)
				} else {
					loaded[load.X] = load
					instructions[before] = slices.Insert(instructions[before], len(instructions[before])-1, instr)
				}
				return true
			})
		}
	}
}

// loopOf returns the blocks from which control comes back to head, with head first, or nil.
func loopOf(head *ssa.BasicBlock) []*ssa.BasicBlock {
	if !slices.ContainsFunc(head.Preds, head.Dominates) {
		return nil
	}
	loop, seen := list(head), map[*ssa.BasicBlock]bool{head: true}
	for i := 0; i < len(loop); i++ {
		for _, block := range loop[i].Preds {
			if !seen[block] && head.Dominates(block) {
				loop, seen[block] = append(loop, block), true
			}
		}
	}
	return loop
}

// readableAnywhere reports whether reading a variable early can do no harm.
func (w *writer) readableAnywhere(address ssa.Value) bool {
	switch address := address.(type) {
	case *ssa.Global:
		return !w.mayBeUndeclared(address)
	case *ssa.FreeVar:
		return w.fn.Parent() != nil
	}
	return false
}
