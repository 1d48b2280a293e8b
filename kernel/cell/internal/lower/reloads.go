package lower

import (
	"go/token"
	"go/types"
	"maps"

	"golang.org/x/tools/go/ssa"
)

// dropReloads makes "v[i] - v[i-1]" read a top-level or captured slice v once, and
// so lets "i < len(v)" stand for a bounds check. It follows straight paths only.
// The blocks come each after its dominator, with their instructions in the order of execution.
func (w *writer) dropReloads(blocks []*ssa.BasicBlock, instructions map[*ssa.BasicBlock][]ssa.Instruction) {
	atEnd := map[*ssa.BasicBlock]map[ssa.Value]*ssa.UnOp{}
	for _, block := range blocks {
		loaded := map[ssa.Value]*ssa.UnOp{} // by address
		if len(block.Preds) == 1 {
			maps.Copy(loaded, atEnd[block.Preds[0]])
		}
		for _, instr := range instructions[block] {
			load, _ := instr.(*ssa.UnOp)
			switch {
			case mayChangeSlices(instr):
				clear(loaded)
			case load == nil || !isSliceVariable(load):
			case loaded[load.X] == nil:
				loaded[load.X] = load
			default:
				replaceUses(load, loaded[load.X])
				w.skipped[load] = true
			}
		}
		atEnd[block] = loaded
	}
}

func isSliceVariable(load *ssa.UnOp) bool {
	switch load.X.(type) {
	case *ssa.Global, *ssa.FreeVar, *ssa.Alloc:
		_, slice := load.Type().Underlying().(*types.Slice)
		return slice && load.Op == token.MUL
	}
	return false
}

// mayChangeSlices reports whether a slice variable may differ after instr, by its own doing or another goroutine's.
func mayChangeSlices(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.Store:
		return !is(in.Val.Type(), types.IsConstType)
	case *ssa.Call:
		return lengthOf(in) == nil && packageOf(in.Call.StaticCallee()) != "math"
	case *ssa.UnOp:
		return in.Op == token.ARROW
	case *ssa.BinOp, *ssa.Convert, *ssa.IndexAddr, *ssa.FieldAddr, *ssa.Phi, *ssa.If, *ssa.Jump:
		return false
	}
	return true
}

func replaceUses(old, replacement ssa.Value) {
	for _, user := range *old.Referrers() {
		for _, operand := range user.Operands(nil) {
			if *operand == old {
				*operand = replacement
			}
		}
	}
	*replacement.Referrers() = append(*replacement.Referrers(), *old.Referrers()...)
	*old.Referrers() = nil
}
