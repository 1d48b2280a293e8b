package check

import (
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"

	"hindcast/kernel/cell/internal/identity"
	"hindcast/kernel/cell/internal/syntax"
)

type kind int

const (
	constKind kind = iota
	typeKind
	funcKind
	methodKind
	variableKind
	// statementKind is a statement that holds function literals. It is kept so
	// that closures it has made follow later declarations, as functions do.
	statementKind
)

// entry is one declared thing. Its key is its name, or Type.Method, or a statement's hash.
type entry struct {
	kind       kind
	key        string
	piece      syntax.Piece
	objectName string       // in the package's scope; a method has none
	object     types.Object // nil if the entry had to be dropped
	broken     string       // why it no longer compiles

	// mentions are the top-level names that it uses: true for those that its own users depend on.
	mentions map[string]bool
	// outer are the mentions that meant a package or a built-in function.
	// They go on doing so when a later cell takes the name for a variable.
	outer map[string]bool

	signature string // of a function that is not generic
	receiver  string // of a method
	alias     bool
}

// entriesOf returns the constants, types, function or method that an item declares.
func entriesOf(item syntax.Item) []*entry {
	var entries []*entry
	add := func(kind kind, name *ast.Ident) *entry {
		e := &entry{kind: kind, key: name.Name, objectName: name.Name, piece: item.Piece, outer: map[string]bool{}}
		if name.Name != "_" {
			entries = append(entries, e)
		}
		return e
	}
	exposed := item.Node
	switch decl := item.Node.(type) {
	case *ast.GenDecl:
		for _, spec := range decl.Specs {
			if spec, ok := spec.(*ast.TypeSpec); ok {
				add(typeKind, spec.Name).alias = spec.Assign.IsValid()
			}
			if spec, ok := spec.(*ast.ValueSpec); ok && decl.Tok == token.CONST {
				for _, name := range spec.Names {
					add(constKind, name)
				}
			}
		}
	case *ast.FuncDecl:
		if decl.Recv != nil {
			if base, _ := syntax.Receiver(decl.Recv); base != nil {
				e := add(methodKind, decl.Name)
				e.key, e.objectName, e.receiver = base.Name+"."+decl.Name.Name, "", base.Name
			}
		} else if Plain(decl.Name.Name) != "init" {
			e := add(funcKind, decl.Name)
			if decl.Type.TypeParams == nil { // callers hold their own copy of a generic body
				e.signature, exposed = types.ExprString(decl.Type), decl.Type
			}
		}
	}
	mentions := mentionedNames(item.Node, exposed)
	for _, e := range entries {
		e.mentions = mentions
	}
	return entries
}

func mentionedNames(node, exposed ast.Node) map[string]bool {
	names := map[string]bool{}
	for _, m := range syntax.Mentions(node) {
		names[m.Ident.Name] = exposed != nil && exposed.Pos() <= m.Ident.Pos() && m.Ident.Pos() < exposed.End()
	}
	return names
}

func statementEntry(item syntax.Item) *entry {
	key := mark + textHash(item.Piece)
	return &entry{kind: statementKind, key: key, piece: item.Piece, mentions: mentionedNames(item.Node, nil), outer: map[string]bool{}}
}

func textHash(piece syntax.Piece) string {
	sum := sha256.Sum256([]byte(piece.Text()))
	return fmt.Sprintf("%x", sum[:10])
}

func variableEntry(name string, v *types.Var) *entry {
	e := &entry{kind: variableKind, key: name, objectName: v.Name(), object: v, mentions: map[string]bool{}}
	eachCellType(v.Type(), func(name string) { e.mentions[name] = true })
	return e
}

// eachCellType visits the names of the cells' types that occur when t is written out.
func eachCellType(t types.Type, visit func(name string)) {
	if named, ok := types.Unalias(t).(*types.Named); ok && identity.FromCell(named.Obj()) {
		visit(named.Obj().Name())
	}
	for _, part := range identity.Parts(t) {
		eachCellType(part, visit)
	}
}

// replaces reports whether what uses old must be checked again when e takes its place.
// Callers of a function need not be, if only its body changed.
func (e *entry) replaces(old *entry) bool {
	switch {
	case old == nil || old.kind != e.kind || old.broken != "":
		return true
	case e.signature != "":
		return e.signature != old.signature
	}
	return e.piece.Text() != old.piece.Text()
}
