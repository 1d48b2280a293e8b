package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/check"
	"hindcast/kernel/cell/internal/identity"
	"hindcast/kernel/cell/internal/machine"
)

// global returns a top-level variable of a cell or a library.
func (w *writer) global(g *ssa.Global) expr {
	v := g.Object().(*types.Var)
	if !identity.FromCell(v) {
		if w.globals[g] == "" {
			w.globals[g] = w.export("G", w.libraryVariable(v))
		}
		return compound(token.UnaryPrec, "*%s", w.globals[g])
	}

	variable := w.variable(v)
	if w.globals[g] == "" {
		w.globals[g] = w.export("G", variable.Pointer)
	}
	if w.mayBeUndeclared(g) && w.firstCheck(variable) {
		m, name := w.machine, check.Plain(v.Name())
		w.failIf("*"+w.symbol(&variable.Undeclared).text, func(f *machine.Frame, at int) {
			f.At = at
			m.Abort(machine.Error, fmt.Errorf("%s is used before its declaration has run", name))
		})
	}
	return compound(token.UnaryPrec, "*%s", w.globals[g])
}

// mayBeUndeclared reports whether g needs a test. Statements see only what precedes them, but a function may be called too early.
func (w *writer) mayBeUndeclared(g *ssa.Global) bool {
	v := g.Object().(*types.Var)
	return identity.FromCell(v) && w.variable(v).Undeclared && outermost(w.fn).Name() != check.Body
}

// libraryVariable returns a pointer to a library's variable.
func (w *writer) libraryVariable(v *types.Var) reflect.Value {
	if pointer, ok := w.host.Overrides[v.Pkg().Path()+"."+v.Name()]; ok {
		return reflect.ValueOf(pointer)
	}
	return w.librarySymbol(v).Addr()
}

func (w *writer) librarySymbol(object types.Object) reflect.Value {
	symbol, ok := w.host.Symbols(object.Pkg().Path())[object.Name()]
	if !ok {
		refuse("%s.%s is not built into the kernel", object.Pkg().Name(), object.Name())
	}
	return symbol
}

// declares reports whether a store is a variable's declaration, whose target is the declaring name itself.
func (w *writer) declares(store *ssa.Store, g *ssa.Global) bool {
	return w.fn.Name() == check.Body && store.Pos() == g.Pos() && identity.FromCell(g.Object())
}

func (w *writer) declare(g *ssa.Global, value ssa.Value) {
	v, cell := g.Object().(*types.Var), w.batch.cell
	variable := w.variable(v)
	declare := w.helper(list(w.plain(v.Type())), nil, func(args []reflect.Value) []reflect.Value {
		variable.Declare(args[0])
		cell.mu.Lock()
		defer cell.mu.Unlock()
		cell.declared = append(cell.declared, v)
		return nil
	})
	w.assign(nil, declare, w.operand(value))
}
