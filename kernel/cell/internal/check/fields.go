package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"hindcast/kernel/cell/internal/identity"
)

// nameFields writes point{1, 2} as point{x: 1, y: 2}. go/types refuses the short
// form for a type of an earlier cell, which it takes for another package's.
func nameFields(unit *Unit, errs []types.Error) (mended bool) {
	if !slices.ContainsFunc(errs, func(e types.Error) bool { return strings.HasPrefix(e.Msg, "implicit assignment to unexported field") }) {
		return false
	}
	for node := range ast.Preorder(unit.File) {
		literal, ok := node.(*ast.CompositeLit)
		if !ok || slices.ContainsFunc(literal.Elts, isKeyed) {
			continue
		}
		structure := structOf(unit.Info.TypeOf(literal))
		if structure == nil || structure.NumFields() != len(literal.Elts) || !slices.ContainsFunc(slices.Collect(structure.Fields()), func(field *types.Var) bool {
			return !field.Exported() && identity.FromCell(field) && field.Pkg() != unit.Package
		}) {
			continue
		}
		for i, value := range literal.Elts {
			literal.Elts[i] = &ast.KeyValueExpr{Key: identAt(structure.Field(i).Name(), value.Pos()), Colon: value.Pos(), Value: value}
		}
		mended = true
	}
	return mended
}

func isKeyed(element ast.Expr) bool {
	_, keyed := element.(*ast.KeyValueExpr)
	return keyed
}

// structOf returns the struct that t is or points to, or nil.
func structOf(t types.Type) *types.Struct {
	if t == nil {
		return nil
	}
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	structure, _ := t.Underlying().(*types.Struct)
	return structure
}
