package check

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"

	"hindcast/kernel/cell/internal/syntax"
)

// variableFinder returns the cell's own variable that a name means at some point, or "".
type variableFinder func(name string) string

// lastVariable is what functions see: the newest declaration wins.
func (p *plan) lastVariable(name string) string { return p.variables[name] }

// pendingKey is a key in a composite literal, and the variable that it means unless it is a field.
type pendingKey struct {
	ident    *ast.Ident
	variable string
}

// bind ties each top-level name in node to what it means. It records in outer the
// names that mean a package or a built-in; in an earlier item those keep their meaning.
func (p *plan) bind(node ast.Node, find variableFinder, outer map[string]bool, earlier bool) {
	for _, m := range syntax.Mentions(node) {
		name := m.Ident.Name
		variable, e := find(name), p.lookup(name)
		if variable == "" && e != nil && e.kind == variableKind {
			variable = e.objectName
		}
		if p.meansOuter(m, e, find) || earlier && outer[name] && (variable != "" || p.packages[name] != "") {
			variable, e = "", nil
		}
		if e != nil && e.object != nil && !p.inFile(e) && (variable == "" || variable == e.objectName) {
			p.borrow(e.object)
		} else if old := p.scope.entries[name]; e != nil && e == p.fresh[name] && !p.inFile(e) {
			p.borrow(old.object) // declared again without a change
		}

		switch {
		case variable != "" && m.MaybeField:
			p.keys = append(p.keys, pendingKey{m.Ident, variable})
		case variable != "":
			m.Ident.Name = variable
		case e == nil:
			p.bindOuter(m, outer)
		}
	}
}

// meansOuter reports whether a mention can only mean the package or built-in that
// the user's name hides. It lets "max := max(a, b)" and "plot := plot.New()" run twice.
func (p *plan) meansOuter(m syntax.Mention, e *entry, find variableFinder) bool {
	name := m.Ident.Name
	if e != nil && e.kind == funcKind {
		return p.packageMember(name, m.Selected) != nil
	}
	if _, declaredHere := p.variables[name]; !declaredHere || e != nil && e.kind != variableKind {
		return false
	}
	if find(name) != "" && !p.precedesVariable(m.Ident) {
		return false
	}
	var old types.Type = types.Typ[types.Invalid]
	if e != nil {
		old = e.object.Type()
	}
	if _, builtin := types.Universe.Lookup(name).(*types.Builtin); builtin && m.Called {
		_, callable := old.Underlying().(*types.Signature)
		return !callable
	}
	member, _, _ := types.LookupFieldOrMethod(old, true, nil, m.Selected)
	return m.Selected != "" && member == nil && p.packageMember(name, m.Selected) != nil
}

// precedesVariable reports whether ident, in a function, comes before the cell's variable of that name.
func (p *plan) precedesVariable(ident *ast.Ident) bool {
	for _, d := range p.declarations {
		for _, name := range d.names {
			if Plain(name.Name) == ident.Name {
				return ident.Pos() < name.Pos()
			}
		}
	}
	return false
}

func (p *plan) bindOuter(m syntax.Mention, outer map[string]bool) {
	name := m.Ident.Name
	if path, ok := p.packages[name]; ok && !m.MaybeField {
		if imported := p.load(path, m.Ident.Pos()); imported != nil {
			m.Ident.Name += mark + "pkg"
			p.packageNames[m.Ident.Name], outer[name] = imported, true
		}
	} else if member := p.dottedMember(name); member != nil {
		p.borrow(member)
	} else if types.Universe.Lookup(name) != nil && !m.MaybeField {
		outer[name] = true
	}
}

func (p *plan) borrow(object types.Object) {
	if !slices.Contains(p.borrowed, object) {
		p.borrowed = append(p.borrowed, object)
	}
}

// bindKeys binds the keys that have turned out not to be fields.
func (p *plan) bindKeys(errs []types.Error) (mended bool) {
	for _, key := range p.keys {
		for _, e := range errs {
			if e.Pos == key.ident.Pos() && key.ident.Name != key.variable && !strings.Contains(e.Msg, " in struct literal") {
				key.ident.Name, mended = key.variable, true
			}
		}
	}
	return mended
}
