package check

import (
	"go/ast"
	"go/token"
	"go/types"
)

// placeInitialisers turns each initialiser of a checked unit into an assignment.
// The target is the declaring identifier, which is how lowering knows that it declares.
func (p *plan) placeInitialisers(unit *Unit) {
	for _, d := range p.declarations {
		if d.define == nil {
			continue
		}
		d.define.Tok = token.ASSIGN
		d.place.List = []ast.Stmt{d.define}
		if len(d.define.Lhs) != len(d.define.Rhs) {
			d.place.List = append(d.place.List, d.reuses...)
		}
	}
	gathered := map[*declaration]*ast.AssignStmt{}
	for _, initialiser := range unit.Info.InitOrder { // the order that Go gives a file's variables
		d, _ := p.declarationAt(initialiser.Lhs[0].Pos())
		if d == nil || d.define != nil {
			continue
		}
		if gathered[d] == nil || !d.together {
			gathered[d] = &ast.AssignStmt{TokPos: initialiser.Rhs.Pos(), Tok: token.ASSIGN}
		}
		assign := gathered[d]
		assign.Rhs = append(assign.Rhs, initialiser.Rhs)
		for _, v := range initialiser.Lhs {
			_, ident := p.declarationAt(v.Pos())
			assign.Lhs = append(assign.Lhs, ident)
		}
		if !d.together || len(assign.Lhs) == len(d.specs[0].Names) {
			last := p.lastOfRun(d.run).place
			last.List = append(last.List, assign)
		}
	}
	unit.Info.InitOrder = nil
}

func (p *plan) declarationAt(pos token.Pos) (*declaration, *ast.Ident) {
	for _, d := range p.declarations {
		for _, spec := range d.specs {
			for _, name := range spec.Names {
				if name.Pos() == pos {
					return d, name
				}
			}
		}
	}
	return nil, nil
}

func (p *plan) lastOfRun(run int) (last *declaration) {
	for _, d := range p.declarations {
		if d.run == run {
			last = d
		}
	}
	return last
}

// readsOldValue reports whether the initialisation cycle through the variable at pos is
// none in a cell: in "x := f()", an f that mentions x reads the old one.
func (p *plan) readsOldValue(unit *Unit, pos token.Pos) bool {
	d, ident := p.declarationAt(pos)
	if d == nil || unit.Info.Defs[ident] == nil || !valid(unit.Info.Defs[ident].Type()) {
		return false
	}
	return d.define != nil || p.scope.entries[Plain(ident.Name)] != nil
}

func valid(t types.Type) bool { return t != nil && t != types.Typ[types.Invalid] }
