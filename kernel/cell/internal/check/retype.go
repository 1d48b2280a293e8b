package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"strconv"

	"hindcast/kernel/cell/internal/identity"
)

// addRetyped declares an earlier variable again, in terms of the types that are
// being checked again. Its value stays where it is.
func (p *plan) addRetyped(e *entry) {
	spec := &ast.ValueSpec{Names: []*ast.Ident{ast.NewIdent(e.objectName)}, Type: p.typeExpr(e.object.Type())}
	p.file.Decls = append(p.file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
	retyped := *e
	p.checked[e.key] = &retyped
}

// findRetyped finds earlier variables whose types turn out to have changed, which
// therefore keep the old ones, and new variables that differ in type from those they replace.
func (p *plan) findRetyped(unit *Unit) (found bool) {
	differs := func(e *entry, objectName string) bool {
		t := unit.Package.Scope().Lookup(objectName).Type()
		return p.scope.Keys.Of(t) != p.scope.Keys.Of(e.object.Type())
	}
	for name, e := range p.checked {
		if e.kind == variableKind && differs(e, e.objectName) {
			p.changes.frozen[name], found = true, true
		}
	}
	for name, last := range p.variables {
		old := p.scope.entries[name]
		if old != nil && old.kind == variableKind && !p.changes.altered[name] && len(p.scope.users[name]) > 0 && differs(old, last) {
			p.changes.altered[name], found = true, true
		}
	}
	return found
}

// typeExpr writes t with the names of the types that are in the file. All else goes by an alias.
func (p *plan) typeExpr(t types.Type) ast.Expr {
	stale := false
	eachCellType(t, func(name string) { stale = stale || p.causes[name] != nil })
	if !stale {
		return p.alias(t)
	}
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return p.namedExpr(t)
	case *types.Pointer:
		return &ast.StarExpr{X: p.typeExpr(t.Elem())}
	case *types.Slice:
		return &ast.ArrayType{Elt: p.typeExpr(t.Elem())}
	case *types.Array:
		return &ast.ArrayType{Len: &ast.BasicLit{Kind: token.INT, Value: strconv.FormatInt(t.Len(), 10)}, Elt: p.typeExpr(t.Elem())}
	case *types.Map:
		return &ast.MapType{Key: p.typeExpr(t.Key()), Value: p.typeExpr(t.Elem())}
	case *types.Chan:
		direction := [...]ast.ChanDir{types.SendRecv: ast.SEND | ast.RECV, types.SendOnly: ast.SEND, types.RecvOnly: ast.RECV}
		return &ast.ChanType{Dir: direction[t.Dir()], Value: p.typeExpr(t.Elem())}
	case *types.Signature:
		return &ast.FuncType{Params: p.paramsExpr(t.Params(), t.Variadic()), Results: p.paramsExpr(t.Results(), false)}
	case *types.Struct:
		return p.structExpr(t)
	}
	return p.alias(t)
}

func (p *plan) alias(t types.Type) ast.Expr {
	name := types.NewTypeName(token.NoPos, nil, p.scope.uniqueName(""), t)
	p.borrow(name)
	return ast.NewIdent(name.Name())
}

func (p *plan) namedExpr(t *types.Named) ast.Expr {
	var base ast.Expr = ast.NewIdent(t.Obj().Name())
	if e := p.lookup(t.Obj().Name()); !identity.FromCell(t.Obj()) || e == nil || !p.inFile(e) {
		base = p.alias(t.Origin())
	}
	if t.TypeArgs().Len() == 0 {
		return base
	}
	instance := &ast.IndexListExpr{X: base}
	for argument := range t.TypeArgs().Types() {
		instance.Indices = append(instance.Indices, p.typeExpr(argument))
	}
	return instance
}

func (p *plan) paramsExpr(params *types.Tuple, variadic bool) *ast.FieldList {
	list := &ast.FieldList{}
	for i, t := range identity.Parts(params) {
		if variadic && i == params.Len()-1 {
			list.List = append(list.List, &ast.Field{Type: &ast.Ellipsis{Elt: p.typeExpr(t.(*types.Slice).Elem())}})
		} else {
			list.List = append(list.List, &ast.Field{Type: p.typeExpr(t)})
		}
	}
	return list
}

func (p *plan) structExpr(t *types.Struct) ast.Expr {
	list := &ast.FieldList{}
	for i := range t.NumFields() {
		field := &ast.Field{Type: p.typeExpr(t.Field(i).Type()), Tag: &ast.BasicLit{Kind: token.STRING, Value: strconv.Quote(t.Tag(i))}}
		if !t.Field(i).Embedded() {
			field.Names = []*ast.Ident{ast.NewIdent(t.Field(i).Name())}
		}
		list.List = append(list.List, field)
	}
	return &ast.StructType{Fields: list}
}
