package check

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"hindcast/kernel/cell/internal/identity"
	"hindcast/kernel/cell/internal/syntax"
)

// maxProblems is as many errors as the compiler shows.
const maxProblems = 10

// explain turns the errors of go/types into problems in the user's own words, with hints.
func (p *plan) explain(unit *Unit, errs []types.Error) syntax.Problems {
	slices.SortStableFunc(errs, func(a, b types.Error) int { return cmp.Compare(a.Pos, b.Pos) })
	var problems syntax.Problems
	for _, e := range errs {
		if strings.HasPrefix(e.Msg, "implicit assignment to unexported field") && strings.Contains(e.Msg, "main.") {
			continue // the wrong number of values is what is left to report
		}
		place, _ := p.scope.Files.Place(e.Pos)
		first, rest, more := strings.Cut(plainMessage(e.Msg), "\n")
		message := first + p.hint(unit, e)
		if more {
			message += "\n" + rest
		}
		problems = append(problems, syntax.Problem{Place: place, Message: message})
	}
	if len(problems) == 0 {
		place, _ := p.scope.Files.Place(errs[0].Pos)
		problems = syntax.Problems{{Place: place, Message: plainMessage(errs[0].Msg)}}
	}
	problems = slices.Compact(problems)
	return problems[:min(len(problems), maxProblems)]
}

var (
	cellQualifier  = regexp.MustCompile(`("main"|\bmain)\.(\pL)`)
	leadingContext = regexp.MustCompile(`(?m)^(\t(?:have|want) \()"?context"?\.Context(, )?`)
)

func plainMessage(message string) string {
	message = cellQualifier.ReplaceAllString(Plain(withoutIntrinsics(message)), "$2")
	if len(leadingContext.FindAllString(message, 2)) == 2 {
		message = leadingContext.ReplaceAllString(message, "$1")
	}
	return strings.ReplaceAll(message, "package-level variable", "variable")
}

func (p *plan) hint(unit *Unit, e types.Error) string {
	ident, parent := identAround(unit.File, e.Pos)
	if ident == nil {
		return ""
	}
	selector, _ := parent.(*ast.SelectorExpr)
	switch {
	case strings.Contains(e.Msg, "but does have") || strings.Contains(e.Msg, "but have"):
		return ""
	case selector != nil && selector.Sel == ident && strings.Contains(e.Msg, "undefined"):
		return p.memberHint(unit, selector)
	case strings.HasPrefix(e.Msg, "undefined: "):
		return p.nameHint(unit, ident, parent)
	case strings.HasSuffix(e.Msg, "(type) is not an expression"):
		if name, _, _ := strings.Cut(plainMessage(e.Msg), " "); isStruct(unit.Info.TypeOf(ident)) || selector != nil && isStruct(unit.Info.TypeOf(selector)) {
			return " (write " + name + "{})"
		}
	case strings.HasPrefix(e.Msg, "unknown field"):
		for node := range ast.Preorder(unit.File) {
			if literal, ok := node.(*ast.CompositeLit); ok && slices.Contains(literal.Elts, parent.(ast.Expr)) {
				return suggestion(ident.Name, Members(unit.Info.TypeOf(literal)))
			}
		}
	}
	if hint := p.outdatedHint(unit.Info.Uses[ident]); hint != "" {
		return hint
	}
	if m := oneForMany.FindStringSubmatch(plainMessage(e.Msg)); m != nil && m[2] == m[3] {
		return fmt.Sprintf(" (write []%s{%s})", m[2], m[1])
	}
	return ""
}

var oneForMany = regexp.MustCompile(`^cannot use (.+) \(\w+ of (?:\w+ )?type (\S+)\) as \[\](\S+) value`)

func identAround(file *ast.File, pos token.Pos) (ident *ast.Ident, parent ast.Node) {
	ast.PreorderStack(file, nil, func(node ast.Node, stack []ast.Node) bool {
		if found, ok := node.(*ast.Ident); ok && found.Pos() == pos {
			ident, parent = found, stack[len(stack)-1]
		}
		return true
	})
	return ident, parent
}

func isStruct(t types.Type) bool { return t != nil && structOf(t) != nil }

func (s *Scope) noteAttempts(items []syntax.Item) {
	for _, item := range items {
		for _, name := range declaredVariables(item.Node) {
			s.attempts[name.Name] = item.Cell
		}
		for _, e := range entriesOf(item) {
			s.attempts[e.key] = item.Cell
		}
	}
}

func (p *plan) nameHint(unit *Unit, ident *ast.Ident, parent ast.Node) string {
	name := ident.Name
	if reason := p.dropReason(name); reason != "" {
		return " (" + reason + ")"
	}
	if place, _ := p.scope.Files.Place(ident.Pos()); p.scope.attempts[name] != nil && p.scope.attempts[name] != place.Cell {
		return " (" + p.scope.attempts[name].Name + " was to declare it, but failed)"
	}
	if _, selectedFrom := parent.(*ast.SelectorExpr); selectedFrom {
		for _, importable := range p.scope.library.Paths() {
			if path.Base(importable) == name {
				return fmt.Sprintf(" (add: import %q)", importable)
			}
		}
	}
	names := slices.Concat(types.Universe.Names(), slices.Collect(maps.Keys(p.packages)), slices.Collect(maps.Keys(p.scope.entries)))
	for ident := range unit.Info.Defs {
		names = append(names, Plain(ident.Name))
	}
	if call, ok := parent.(*ast.CallExpr); ok && call.Fun == ident && p.packageMember("math", capitalised(name)) != nil {
		return " (did you mean math." + capitalised(name) + "?)"
	}
	hint := suggestion(name, names)
	if assign, ok := parent.(*ast.AssignStmt); ok && hint == "" && assign.Tok == token.ASSIGN && slices.Contains(assign.Lhs, ast.Expr(ident)) {
		return " (a new variable takes := in place of =)"
	}
	return hint
}

func capitalised(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

func (p *plan) dropReason(key string) string {
	if reason := p.changes.dropped[key]; reason != "" {
		return reason
	}
	if e := p.lookup(key); e != nil {
		return e.broken
	}
	return ""
}

func (p *plan) memberHint(unit *Unit, selector *ast.SelectorExpr) string {
	operand, _ := selector.X.(*ast.Ident)
	if name, ok := unit.Info.Uses[operand].(*types.PkgName); ok {
		return suggestion(selector.Sel.Name, slices.DeleteFunc(name.Imported().Scope().Names(), func(name string) bool { return !token.IsExported(name) }))
	}
	t := unit.Info.TypeOf(selector.X)
	if hint := p.outdatedHint(unit.Info.Uses[operand]); hint != "" || t == nil {
		return hint
	}
	reason := ""
	eachCellType(t, func(name string) { reason = cmp.Or(reason, p.dropReason(name+"."+selector.Sel.Name)) })
	if reason != "" {
		return " (" + reason + ")"
	}
	if operand != nil && p.packageMember(Plain(operand.Name), selector.Sel.Name) != nil {
		name := Plain(operand.Name)
		return fmt.Sprintf(" (your %s hides the package; import %q brings it back)", name, p.packages[name])
	}
	return cmp.Or(p.functionHint(selector.Sel.Name, t), suggestion(selector.Sel.Name, Members(t)))
}

// functionHint names the packages' functions that take a t, for one who has written them as its method.
func (p *plan) functionHint(name string, t types.Type) string {
	var found []string
	for _, pkg := range slices.Sorted(maps.Keys(p.packages)) {
		if function, ok := p.packageMember(pkg, name).(*types.Func); ok &&
			slices.ContainsFunc(identity.Parts(function.Signature().Params()), func(param types.Type) bool { return types.Identical(param, t) }) {
			found = append(found, pkg+"."+name)
		}
	}
	if found == nil {
		return ""
	}
	return " (did you mean the function " + strings.Join(found, " or ") + "?)"
}

// outdatedHint explains why a variable of type T is refused where a T is wanted.
func (p *plan) outdatedHint(object types.Object) (hint string) {
	var visit func(t types.Type)
	visit = func(t types.Type) {
		if named, ok := types.Unalias(t).(*types.Named); ok && identity.FromCell(named.Obj()) && !identity.Local(named.Obj()) {
			name := named.Obj().Name()
			if now := p.scope.entries[name]; now == nil || now.object != named.Obj() || p.causes[name] != nil {
				hint = fmt.Sprintf(" (%s was made with an earlier declaration of %s; make it again)", Plain(object.Name()), name)
			}
		}
		for _, part := range identity.Parts(t) {
			visit(part)
		}
	}
	if v, ok := object.(*types.Var); ok && slices.Contains(p.borrowed, object) {
		visit(v.Type())
	}
	return hint
}
