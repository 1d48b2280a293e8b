package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"hindcast/kernel/cell/internal/syntax"
)

// A top-level variable is checked as a package variable, so that functions can
// see it and its type is inferred. Its initialiser then moves to its place among the statements.

// declaration is a top-level := statement, or one line of a var declaration.
type declaration struct {
	offset   int
	names    []*ast.Ident     // of the new variables
	specs    []*ast.ValueSpec // declare them
	reuses   []ast.Stmt       // assign to the variables that a := shares with an earlier statement
	define   *ast.AssignStmt  // nil for var
	run      int              // shared by var declarations with no statement between them
	together bool             // it reads variables that it replaces, so must assign to all at once
	place    *ast.BlockStmt   // among the cell's statements
}

func isVar(node ast.Node) bool {
	decl, ok := node.(*ast.GenDecl)
	return ok && decl.Tok == token.VAR
}

// asDefine returns node if it is a well-formed := statement.
func asDefine(node ast.Node) *ast.AssignStmt {
	define, ok := node.(*ast.AssignStmt)
	if !ok || define.Tok != token.DEFINE {
		return nil
	}
	for _, target := range define.Lhs {
		if _, ok := target.(*ast.Ident); !ok {
			return nil
		}
	}
	return define
}

func declaredVariables(node ast.Node) []*ast.Ident {
	var names []*ast.Ident
	if define := asDefine(node); define != nil {
		for _, target := range define.Lhs {
			names = append(names, target.(*ast.Ident))
		}
	} else if isVar(node) {
		for _, spec := range node.(*ast.GenDecl).Specs {
			names = append(names, spec.(*ast.ValueSpec).Names...)
		}
	}
	return slices.DeleteFunc(names, func(name *ast.Ident) bool { return name.Name == "_" })
}

// newVariable gives ident a unique name, and makes it the variable that its name means from now on.
func (p *plan) newVariable(d *declaration, ident *ast.Ident, unique string) {
	if ident.Name != "_" {
		if unique == "" {
			unique = p.scope.uniqueName(ident.Name)
		}
		p.variables[ident.Name], ident.Name = unique, unique
		d.names = append(d.names, ident)
	}
}

// addDefine adds a := statement whose right side is already bound. As in Go, it
// assigns to variables of the same cell if it also declares a new one.
func (p *plan) addDefine(item syntax.Item, define *ast.AssignStmt) {
	d := &declaration{offset: item.Offset, define: define}
	reusing := !p.changes.redeclares[item.Offset] &&
		slices.ContainsFunc(declaredVariables(define), func(name *ast.Ident) bool { return p.variables[name.Name] == "" })
	paired := len(define.Lhs) == len(define.Rhs)
	if !paired && len(define.Rhs) > 1 {
		p.refuse(define.Pos(), "assignment mismatch: %d variables but %d values", len(define.Lhs), len(define.Rhs))
	}
	whole := &ast.ValueSpec{Values: define.Rhs}
	for i, target := range define.Lhs {
		name := target.(*ast.Ident)
		switch shared := p.variables[name.Name]; {
		case !reusing || shared == "":
			p.newVariable(d, name, "")
			if paired {
				d.specs = append(d.specs, &ast.ValueSpec{Names: []*ast.Ident{name}, Values: define.Rhs[i : i+1]})
			}
		case paired:
			name.Name = shared
			d.reuses = append(d.reuses, &ast.AssignStmt{Lhs: define.Lhs[i : i+1], TokPos: define.TokPos, Tok: token.ASSIGN, Rhs: define.Rhs[i : i+1]})
		default: // one result of a call, which goes by way of a nameless variable
			name.Name = p.scope.uniqueName("")
			d.reuses = append(d.reuses, assignment(identAt(shared, name.Pos()), identAt(name.Name, name.Pos())))
		}
		whole.Names = append(whole.Names, name)
	}
	if !paired {
		d.specs = []*ast.ValueSpec{whole}
	}
	p.addVariables(d, d.reuses)
}

// addVars adds var declarations that have no statement between them. A name that
// the cell has declared already starts a new run, so that what precedes it gets the earlier variable.
func (p *plan) addVars(items []syntax.Item) {
	var run []*ast.ValueSpec
	ahead := map[string]string{} // the variables that the run declares
	for _, item := range items {
		for _, spec := range item.Node.(*ast.GenDecl).Specs {
			spec := spec.(*ast.ValueSpec)
			if slices.ContainsFunc(spec.Names, func(name *ast.Ident) bool { return p.variables[name.Name]+ahead[name.Name] != "" }) {
				p.addVarRun(run, ahead)
				run = nil
			}
			run = append(run, spec)
			for _, name := range spec.Names {
				if name.Name != "_" {
					ahead[name.Name] = p.scope.uniqueName(name.Name)
				}
			}
		}
	}
	p.addVarRun(run, ahead)
}

// addVarRun adds var declarations that, as in a Go file, may mention each other in
// any order. One that mentions itself means the old variable. It empties ahead.
func (p *plan) addVarRun(specs []*ast.ValueSpec, ahead map[string]string) {
	run := len(p.declarations) + 1
	for _, spec := range specs {
		d := &declaration{specs: []*ast.ValueSpec{spec}, run: run}
		p.bindStatement(spec, func(name string) string {
			if slices.ContainsFunc(spec.Names, func(own *ast.Ident) bool { return own.Name == name }) {
				d.together = true
				return p.variables[name]
			}
			if ahead[name] == "" {
				return p.variables[name]
			}
			return ahead[name]
		})
		var zeroes []ast.Stmt
		for _, ident := range spec.Names {
			name := ident.Name
			p.newVariable(d, ident, ahead[name])
			delete(ahead, name)
			if len(spec.Values) == 0 && name != "_" {
				address := &ast.UnaryExpr{OpPos: ident.Pos(), Op: token.AND, X: identAt(ident.Name, ident.Pos())}
				zeroes = append(zeroes, assignment(identAt(ident.Name, ident.Pos()), p.intrinsic(Zero, ident.Pos(), address)))
			}
		}
		p.addVariables(d, zeroes)
	}
}

func (p *plan) addVariables(d *declaration, statements []ast.Stmt) {
	for _, spec := range d.specs {
		p.file.Decls = append(p.file.Decls, &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{spec}})
	}
	d.place = &ast.BlockStmt{List: statements}
	p.body.List = append(p.body.List, d.place)
	p.declarations = append(p.declarations, d)
}

func identAt(name string, pos token.Pos) *ast.Ident { return &ast.Ident{Name: name, NamePos: pos} }

func assignment(target, value ast.Expr) *ast.AssignStmt {
	return &ast.AssignStmt{Lhs: []ast.Expr{target}, TokPos: target.Pos(), Tok: token.ASSIGN, Rhs: []ast.Expr{value}}
}

// findRedeclared finds := statements that give a variable of the same cell a value of another type.
func (p *plan) findRedeclared(errs []types.Error) (found bool) {
	for _, d := range p.declarations {
		for _, reuse := range d.reuses {
			if slices.ContainsFunc(errs, func(e types.Error) bool { return e.Pos == reuse.(*ast.AssignStmt).Rhs[0].Pos() }) {
				p.changes.redeclares[d.offset], found = true, true
			}
		}
	}
	return found
}
