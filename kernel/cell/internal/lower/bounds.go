package lower

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"
)

// These recognise the indexes of ordinary loops, which need no test. They ignore
// overflow, after which reflect's own test still stops the cell.

// atLeast reports whether v is never below bound. Assumed holds the bounds of the counters being proved.
func atLeast(v ssa.Value, bound int, assumed map[ssa.Value]int) bool {
	if known, ok := assumed[v]; ok {
		return known >= bound
	}
	if base, offset := splitOffset(v); offset != 0 {
		return atLeast(base, bound-offset, assumed)
	}
	switch v := v.(type) {
	case *ssa.Const:
		return intValue(v) >= bound
	case *ssa.Phi:
		assumed[v] = bound
		for _, edge := range v.Edges {
			if !atLeast(edge, bound, assumed) {
				return false
			}
		}
		return true
	case *ssa.BinOp:
		keepsSign := v.Op == token.ADD || v.Op == token.QUO || v.Op == token.REM
		return keepsSign && bound <= 0 && v.Type() == types.Typ[types.Int] && len(assumed) < 32 && atLeast(v.X, 0, assumed) && atLeast(v.Y, 0, assumed)
	}
	return bound <= 0 && lengthOf(v) != nil
}

// splitOffset returns v as another int plus a small constant, which may be 0.
func splitOffset(v ssa.Value) (base ssa.Value, offset int) {
	sum, ok := v.(*ssa.BinOp)
	if !ok || v.Type() != types.Typ[types.Int] || sum.Op != token.ADD && sum.Op != token.SUB {
		return v, 0
	}
	c, ok := sum.Y.(*ssa.Const)
	if !ok || int(int16(intValue(c))) != intValue(c) {
		return v, 0
	}
	if sum.Op == token.SUB {
		return sum.X, -intValue(c)
	}
	return sum.X, intValue(c)
}

// lengthOf returns x if v is len(x).
func lengthOf(v ssa.Value) ssa.Value {
	if call, ok := v.(*ssa.Call); ok {
		if builtin, ok := call.Call.Value.(*ssa.Builtin); ok && builtin.Name() == "len" {
			return call.Call.Args[0]
		}
	}
	return nil
}

// belowLength reports whether the way to block leads through a test which shows that index < len(operand).
func belowLength(index, operand ssa.Value, block *ssa.BasicBlock) bool {
	if base, offset := splitOffset(index); offset < 0 && belowLength(base, operand, block) {
		return true
	}
	for ; block.Idom() != nil; block = block.Idom() {
		above := block.Idom()
		if branch, ok := above.Instrs[len(above.Instrs)-1].(*ssa.If); ok && above.Succs[0] == block && len(block.Preds) == 1 {
			if test, ok := branch.Cond.(*ssa.BinOp); ok && test.Op == token.LSS && test.X == index && lengthOf(test.Y) == operand {
				return true
			}
		}
	}
	return false
}
