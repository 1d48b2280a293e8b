package check

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"

	"hindcast/kernel/cell/internal/syntax"
)

// LostFractions finds where a cell divides whole constants and seems to want the
// fraction. In math.Pow(h/10, 1/7) the exponent is 0, and Go says nothing.
func (s *Scope) LostFractions(unit *Unit, cell *syntax.Cell) (warnings syntax.Problems) {
	for node := range ast.Preorder(unit.File) {
		division, ok := node.(*ast.BinaryExpr)
		if !ok || division.Op != token.QUO {
			continue
		}
		x, y, quotient := unit.Info.Types[division.X], unit.Info.Types[division.Y], unit.Info.Types[division]
		if quotient.Value == nil || x.Type != types.Typ[types.UntypedInt] || y.Type != x.Type {
			continue
		}
		basic, _ := quotient.Type.Underlying().(*types.Basic)
		_, literal := division.X.(*ast.BasicLit)
		wanted := basic != nil && basic.Info()&types.IsFloat != 0 || literal && constant.Sign(quotient.Value) == 0
		lost := constant.Sign(constant.BinaryOp(x.Value, token.REM, y.Value)) != 0
		if place, _ := s.Files.Place(division.Pos()); wanted && lost && place.Cell == cell {
			warnings = append(warnings, syntax.Problem{Place: place, Message: fmt.Sprintf(
				"%[1]s/%[2]s is %[3]s, as whole numbers divide without a fraction; for the fraction write %[1]s.0/%[2]s", x.Value, y.Value, quotient.Value)})
		}
	}
	return warnings
}
