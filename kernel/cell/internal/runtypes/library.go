package runtypes

import (
	"fmt"
	"go/types"
	"reflect"
)

// libraryTypes finds the compiled types of library packages.
type libraryTypes struct {
	symbols func(path string) map[string]reflect.Value
	found   map[*types.TypeName]reflect.Type
	// reachable holds unexported types too. Packages are searched only when one of those is needed.
	reachable map[string]reflect.Type
	seen      map[reflect.Type]bool
	searched  []string
}

func (l *libraryTypes) find(obj *types.TypeName) reflect.Type {
	if obj.Pkg() == nil {
		return reflect.TypeFor[error]()
	}
	if l.found == nil {
		l.found, l.reachable, l.seen = map[*types.TypeName]reflect.Type{}, map[string]reflect.Type{}, map[reflect.Type]bool{}
	}
	if t, ok := l.found[obj]; ok {
		return t
	}
	path := obj.Pkg().Path()
	l.searched = append(l.searched, path)
	if pointer, ok := l.symbols(path)[obj.Name()]; ok {
		l.found[obj] = pointer.Type().Elem()
		return l.found[obj]
	}
	// A type of an internal package is reached through one of those in use.
	for ; len(l.searched) > 0; l.searched = l.searched[1:] {
		for _, symbol := range l.symbols(l.searched[0]) {
			l.visit(symbol.Type())
		}
	}
	t, ok := l.reachable[path+"."+obj.Name()]
	if !ok {
		panic(Unsupported(fmt.Sprintf("the type %s.%s is not built into the kernel", path, obj.Name())))
	}
	l.found[obj] = t
	return t
}

func (l *libraryTypes) visit(t reflect.Type) {
	if l.seen[t] {
		return
	}
	l.seen[t] = true
	if t.Name() != "" {
		l.reachable[t.PkgPath()+"."+t.Name()] = t
		l.visit(reflect.PointerTo(t))
	}
	for method := range t.Methods() {
		l.visit(method.Type)
	}
	switch t.Kind() {
	case reflect.Map:
		l.visit(t.Key())
		l.visit(t.Elem())
	case reflect.Pointer, reflect.Slice, reflect.Array, reflect.Chan:
		l.visit(t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			l.visit(field.Type)
		}
	case reflect.Func:
		for in := range t.Ins() {
			l.visit(in)
		}
		for out := range t.Outs() {
			l.visit(out)
		}
	}
}

// Use notes a package whose symbols may lead to types that have no symbol of their own.
func (m *Maker) Use(path string) { m.library.searched = append(m.library.searched, path) }
