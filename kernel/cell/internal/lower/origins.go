package lower

import (
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/ssa"
)

// statementOf returns the statement that an instruction comes from, or nil if that is not certain.
func statementOf(instr ssa.Instruction) ast.Node {
	value, _ := instr.(ssa.Value)
	load, _ := instr.(*ssa.UnOp)
	switch {
	case instr.Pos().IsValid():
		return statementAt(instr, instr.Pos())
	case literalBeing(value) != nil:
		return statementAt(instr, literalBeing(value).Pos())
	case load != nil && isReceiver(load):
		return statementOf((*load.Referrers())[0])
	}
	return nil
}

// isReceiver reports whether load is the *p that p.Method() implies. The element of a range loop is no such load.
func isReceiver(load *ssa.UnOp) bool {
	if _, element := load.X.(*ssa.IndexAddr); element || len(*load.Referrers()) != 1 {
		return false
	}
	call, ok := (*load.Referrers())[0].(*ssa.Call)
	return ok && !call.Call.IsInvoke() && call.Call.Signature().Recv() != nil && call.Call.Args[0] == load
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
