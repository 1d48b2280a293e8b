package check

import (
	"go/ast"
	"slices"

	"hindcast/kernel/cell/internal/syntax"
)

// addStatements fills the function that runs the cell.
func (p *plan) addStatements(items []syntax.Item) {
	var run []syntax.Item // var declarations since the last statement
	var inits []ast.Stmt  // calls of the init functions since then
	flush := func() {
		p.addVars(run)
		p.body.List = append(p.body.List, inits...)
		run, inits = nil, nil
	}
	callsMain := false
	for i, item := range items {
		if decl, ok := item.Node.(*ast.FuncDecl); ok && decl.Recv == nil && decl.Name.Name == "init" {
			decl.Name.Name = p.scope.uniqueName("init")
			inits = append(inits, callStatement(decl.Name))
		}
		if item.Declaration && !isVar(item.Node) {
			continue
		}
		if p.keyLiterals(item) {
			e := statementEntry(item)
			p.checked[e.key] = e
		}
		if item.Declaration {
			run = append(run, item)
			continue
		}

		flush()
		callsMain = callsMain || slices.ContainsFunc(syntax.Mentions(item.Node), func(m syntax.Mention) bool { return m.Ident.Name == "main" })
		p.bindStatement(item.Node, p.lastVariable)
		if define := asDefine(item.Node); define != nil {
			p.addDefine(item, define)
			continue
		}
		p.body.List = append(p.body.List, item.Node.(ast.Stmt))
		if expression, ok := item.Node.(*ast.ExprStmt); ok && i == len(items)-1 {
			p.final = expression
		}
	}
	flush()

	if main := p.fresh["main"]; main != nil && main.signature == "func()" && !callsMain {
		p.body.List = append(p.body.List, callStatement(ast.NewIdent("main")))
	}
}

func callStatement(function *ast.Ident) ast.Stmt {
	return &ast.ExprStmt{X: &ast.CallExpr{Fun: identAt(function.Name, function.Pos())}}
}

// bindStatement binds a statement of this cell, and notes its outer names if it is kept.
func (p *plan) bindStatement(node ast.Node, find variableFinder) {
	outer := map[string]bool{}
	place, _ := p.scope.Files.Place(node.Pos())
	for _, e := range p.checked {
		if e.kind == statementKind && e.piece.Offset <= place.Offset && place.Offset < e.piece.End {
			outer = e.outer
		}
	}
	p.bind(node, find, outer, false)
}
