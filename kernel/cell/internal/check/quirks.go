package check

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/astutil"
)

// shieldBorrowedTypes writes "type B A" as "type B (A)" where A is from an earlier cell.
// Looking for cycles, go/types follows a bare name to its declaration, and crashes if there is none.
func (p *plan) shieldBorrowedTypes() {
	for node := range ast.Preorder(p.file) {
		if spec, ok := node.(*ast.TypeSpec); ok {
			if name, ok := spec.Type.(*ast.Ident); ok && p.borrows(name.Name) {
				spec.Type = &ast.ParenExpr{Lparen: name.Pos(), X: name, Rparen: name.End() - 1}
			}
		}
	}
}

func (p *plan) borrows(name string) bool {
	for _, object := range p.borrowed {
		if object.Name() == name {
			return true
		}
	}
	return false
}

// keepNilChecks makes &*p panic for a nil p, as Go does. go/ssa reduces it to p.
func (p *plan) keepNilChecks(unit *Unit) (mended bool) {
	replacements := map[ast.Node]ast.Node{}
	for node := range ast.Preorder(p.file) {
		if address, ok := node.(*ast.UnaryExpr); ok && address.Op == token.AND {
			star, _ := ast.Unparen(address.X).(*ast.StarExpr)
			if _, pointer := unit.Info.TypeOf(address).(*types.Pointer); pointer && star != nil {
				replacements[address] = p.intrinsic(NonNil, address.Pos(), star.X)
			}
		}
	}
	return p.replace(replacements)
}

// replace puts nodes in the place of others, and reports whether there were any.
func (p *plan) replace(replacements map[ast.Node]ast.Node) bool {
	if len(replacements) == 0 {
		return false
	}
	astutil.Apply(p.file, nil, func(cursor *astutil.Cursor) bool {
		if replacement, ok := replacements[cursor.Node()]; ok {
			cursor.Replace(replacement)
		}
		return true
	})
	return true
}
