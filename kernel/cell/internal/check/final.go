package check

import (
	"go/ast"
	"go/types"
	"regexp"

	"golang.org/x/tools/go/types/typeutil"

	"hindcast/kernel/cell/internal/identity"
)

// showFinal makes the cell show its final expression, once the type of that is known.
func (p *plan) showFinal(unit *Unit) (mended bool) {
	if p.final == nil {
		return false
	}
	statement, value := p.final, unit.Info.Types[p.final.X]
	if !value.IsValue() && !value.IsVoid() {
		return false
	}
	p.final = nil
	if value.IsVoid() {
		return false
	}

	show := true
	if call, ok := ast.Unparen(statement.X).(*ast.CallExpr); ok {
		show = !countsBytes(unit.Info, call)
		if results := resultsWithError(unit.Info, call); results != nil {
			statement.X = p.wrap(Must, call, results)
			show = show && results.Len() > 1
		}
	}
	if show {
		statement.X = p.intrinsic(Show, statement.X.Pos(), statement.X)
	}
	return true
}

var writerName = regexp.MustCompile(`^(Print|Fprint|Write|Copy|ReadFrom)`)

// countsBytes reports whether call is fmt.Println or kin, whose result only counts the bytes written.
func countsBytes(info *types.Info, call *ast.CallExpr) bool {
	callee, ok := typeutil.Callee(info, call).(*types.Func)
	if !ok || identity.FromCell(callee) || !writerName.MatchString(callee.Name()) {
		return false
	}
	results := callee.Signature().Results()
	return results.Len() == 2 && results.At(1).Type() == errorType &&
		(results.At(0).Type() == types.Typ[types.Int] || results.At(0).Type() == types.Typ[types.Int64])
}
