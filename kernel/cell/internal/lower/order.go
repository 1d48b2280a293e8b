package lower

import (
	"go/ast"
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"
)

// inCompilerOrder returns a block's instructions in the order that Go's compiler uses.
//
// The language leaves open whether x + f() reads x before or after f changes it.
// go/ssa goes from left to right. The compiler makes a statement's calls first
// and reads the rest afterwards, and its answer is the one that cells give.
func inCompilerOrder(block *ssa.BasicBlock) []ssa.Instruction {
	var ordered, held []ssa.Instruction
	for _, instr := range block.Instrs {
		switch {
		case canWait(instr):
			held = append(held, instr)
			continue
		case len(held) > 0 && goesFirst(instr):
			var due []ssa.Instruction
			due, held = dueBefore(instr, held)
			ordered = append(ordered, due...)
		default:
			ordered, held = append(ordered, held...), nil
		}
		ordered = append(ordered, instr)
	}
	return ordered
}

func canWait(instr ssa.Instruction) bool {
	switch in := instr.(type) {
	case *ssa.UnOp:
		return in.Op != token.ARROW
	case *ssa.Store:
		literal := literalBeing(in.Addr)
		return literal != nil && statementAt(in, in.Pos()) == statementAt(in, literal.Pos())
	case *ssa.Lookup:
		return !in.CommaOk
	case *ssa.BinOp, *ssa.Convert, *ssa.ChangeType, *ssa.ChangeInterface, *ssa.MakeInterface, *ssa.Field, *ssa.FieldAddr, *ssa.Index, *ssa.IndexAddr:
		return true
	case *ssa.Slice:
		return literalBeing(in.X) != nil && in.Pos() == literalBeing(in.X).Pos()
	}
	return false
}

func goesFirst(instr ssa.Instruction) bool {
	switch instr.(type) {
	case *ssa.Call, *ssa.UnOp, *ssa.TypeAssert, *ssa.Slice, *ssa.Alloc, *ssa.MakeClosure, *ssa.MakeSlice, *ssa.MakeMap, *ssa.MakeChan:
		return true
	}
	return false
}

// literalBeing returns the composite literal or argument list that address points into, or nil.
func literalBeing(address ssa.Value) *ssa.Alloc {
	switch a := address.(type) {
	case *ssa.FieldAddr:
		return literalBeing(a.X)
	case *ssa.IndexAddr:
		return literalBeing(a.X)
	case *ssa.Alloc:
		if a.Comment == "complit" || a.Comment == "slicelit" || a.Comment == "varargs" {
			return a
		}
	}
	return nil
}

// dueBefore splits the held instructions into those that must precede next, and those that may go on waiting.
func dueBefore(next ssa.Instruction, held []ssa.Instruction) (due, waiting []ssa.Instruction) {
	statement := statementAt(next, next.Pos())
	waits := map[ssa.Instruction]bool{}
	for _, instr := range held {
		if instr.Pos().IsValid() {
			waits[instr] = statement != nil && statementAt(instr, instr.Pos()) == statement
		} else {
			waits[instr] = slices.ContainsFunc(operandsOf(instr), func(v ssa.Value) bool {
				operand, _ := v.(ssa.Instruction)
				return waits[operand]
			})
		}
	}

	needed := map[ssa.Value]bool{}
	need := func(instr ssa.Instruction) {
		for _, operand := range operandsOf(instr) {
			needed[operand] = true
		}
	}
	need(next)
	for _, instr := range slices.Backward(held) {
		value, _ := instr.(ssa.Value)
		if store, ok := instr.(*ssa.Store); ok {
			value = literalBeing(store.Addr)
		}
		if needed[value] || !waits[instr] {
			waits[instr] = false
			need(instr)
		}
	}
	for _, instr := range held {
		if waits[instr] {
			waiting = append(waiting, instr)
		} else {
			due = append(due, instr)
		}
	}
	return due, waiting
}

func operandsOf(instr ssa.Instruction) []ssa.Value {
	var values []ssa.Value
	for _, operand := range instr.Operands(nil) {
		if *operand != nil {
			values = append(values, *operand)
		}
	}
	return values
}

// statementAt returns the innermost statement around pos in the instruction's function, or nil.
func statementAt(instr ssa.Instruction, pos token.Pos) (statement ast.Node) {
	syntax := instr.Parent().Syntax()
	if syntax == nil || !pos.IsValid() {
		return nil
	}
	ast.Inspect(syntax, func(node ast.Node) bool {
		switch node.(type) {
		case nil:
			return false
		case *ast.FuncDecl, *ast.BlockStmt: // a cell's body is put together from pieces, and has no extent
			return true
		}
		if pos < node.Pos() || pos >= node.End() {
			return false
		}
		switch node.(type) {
		case ast.Stmt, *ast.ValueSpec:
			statement = node
		}
		return true
	})
	return statement
}
