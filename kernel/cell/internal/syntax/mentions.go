package syntax

import (
	"go/ast"
	"go/token"
)

// Mention is the use of a name that an item does not declare for itself.
type Mention struct {
	Ident    *ast.Ident
	Selected string // Member, in name.Member
	Called   bool
	// MaybeField marks a key of a composite literal, which only types can tell from a field's name.
	MaybeField bool
}

// Mentions returns the names that a top-level declaration or statement takes
// from the top level. The names that it adds to the top level are not among them.
func Mentions(node ast.Node) []Mention {
	var r resolver
	r.walk(node)
	return r.mentions
}

// resolver follows Go's scope rules. With no scope open it is at the top level.
type resolver struct {
	scopes   []map[string]bool
	mentions []Mention
}

func (r *resolver) scoped(do func()) {
	r.scopes = append(r.scopes, map[string]bool{})
	do()
	r.scopes = r.scopes[:len(r.scopes)-1]
}

func (r *resolver) declare(name ast.Expr) {
	if ident, ok := name.(*ast.Ident); ok && len(r.scopes) > 0 {
		r.scopes[len(r.scopes)-1][ident.Name] = true
	}
}

func (r *resolver) mention(m Mention) {
	for _, scope := range r.scopes {
		if scope[m.Ident.Name] {
			return
		}
	}
	if m.Ident.Name != "_" {
		r.mentions = append(r.mentions, m)
	}
}

func (r *resolver) walk(node ast.Node) {
	if node != nil {
		ast.Inspect(node, r.visit)
	}
}

func (r *resolver) children(node ast.Node) {
	ast.Inspect(node, func(child ast.Node) bool { return child == node || r.visit(child) })
}

// visit handles the nodes that bind or mention names, and reports whether their children remain to be visited.
func (r *resolver) visit(node ast.Node) bool {
	switch n := node.(type) {
	case *ast.Ident:
		r.mention(Mention{Ident: n})
	case *ast.SelectorExpr:
		r.operand(n.X, Mention{Selected: n.Sel.Name})
	case *ast.CallExpr:
		r.operand(n.Fun, Mention{Called: true})
		walkAll(r, n.Args)
	case *ast.KeyValueExpr:
		r.operand(n.Key, Mention{MaybeField: true})
		r.walk(n.Value)
	case *ast.Field:
		r.walk(n.Type)
	case *ast.LabeledStmt:
		r.walk(n.Stmt)
	case *ast.BranchStmt, *ast.ImportSpec:
	case *ast.BlockStmt, *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.CaseClause, *ast.CommClause:
		r.scoped(func() { r.children(n) })
	case *ast.AssignStmt:
		walkAll(r, n.Rhs)
		r.assigned(n.Tok, n.Lhs...)
	case *ast.RangeStmt:
		r.walk(n.X)
		r.scoped(func() {
			r.assigned(n.Tok, n.Key, n.Value)
			r.walk(n.Body)
		})
	case *ast.ValueSpec:
		r.walk(n.Type)
		walkAll(r, n.Values)
		for _, name := range n.Names {
			r.declare(name)
		}
	case *ast.TypeSpec:
		r.declare(n.Name)
		r.scoped(func() {
			r.typeParams(n.TypeParams)
			r.walk(n.Type)
		})
	case *ast.FuncLit:
		r.scoped(func() { r.function(nil, n.Type, n.Body) })
	case *ast.FuncDecl:
		r.scoped(func() { r.function(n.Recv, n.Type, n.Body) })
	default:
		return true
	}
	return false
}

func walkAll(r *resolver, expressions []ast.Expr) {
	for _, e := range expressions {
		r.walk(e)
	}
}

func (r *resolver) operand(e ast.Expr, use Mention) {
	if use.Ident, _ = e.(*ast.Ident); use.Ident != nil {
		r.mention(use)
	} else {
		r.walk(e)
	}
}

func (r *resolver) assigned(tok token.Token, targets ...ast.Expr) {
	for _, target := range targets {
		if tok == token.DEFINE {
			r.declare(target)
		} else {
			r.walk(target)
		}
	}
}

func (r *resolver) typeParams(list *ast.FieldList) {
	r.declareFields(list)
	if list != nil {
		r.walk(list)
	}
}

func (r *resolver) declareFields(list *ast.FieldList) {
	if list == nil {
		return
	}
	for _, field := range list.List {
		for _, name := range field.Names {
			r.declare(name)
		}
	}
}

func (r *resolver) function(receiver *ast.FieldList, signature *ast.FuncType, body *ast.BlockStmt) {
	if receiver != nil {
		base, params := Receiver(receiver)
		for _, param := range params {
			r.declare(param)
		}
		if base != nil {
			r.mention(Mention{Ident: base})
		}
	}
	r.typeParams(signature.TypeParams)
	for _, list := range []*ast.FieldList{signature.Params, signature.Results} {
		if list != nil {
			r.walk(list)
		}
	}
	for _, list := range []*ast.FieldList{receiver, signature.Params, signature.Results} {
		r.declareFields(list)
	}
	if body != nil {
		r.walk(body)
	}
}

// Receiver returns the name of a method's type, if it has one, and its type parameters.
func Receiver(list *ast.FieldList) (base *ast.Ident, params []ast.Expr) {
	if len(list.List) == 0 {
		return nil, nil
	}
	for e := list.List[0].Type; ; {
		switch t := ast.Unparen(e).(type) {
		case *ast.StarExpr:
			e = t.X
		case *ast.IndexExpr:
			e, params = t.X, []ast.Expr{t.Index}
		case *ast.IndexListExpr:
			e, params = t.X, t.Indices
		default:
			base, _ = t.(*ast.Ident)
			return base, params
		}
	}
}
