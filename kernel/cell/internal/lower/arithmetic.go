package lower

import (
	"go/constant"
	"go/token"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
	"hindcast/kernel/cell/internal/rtype"
)

var (
	intType  = reflect.TypeFor[int]()
	boolType = reflect.TypeFor[bool]()
)

// is reports whether t is a basic type with one of the given properties.
func is(t types.Type, properties types.BasicInfo) bool {
	basic, ok := t.Underlying().(*types.Basic)
	return ok && basic.Info()&properties != 0
}

func (w *writer) binary(in *ssa.BinOp) {
	if !is(in.X.Type(), types.IsConstType) {
		w.compare(in)
		return
	}
	var y expr
	switch in.Op {
	case token.QUO, token.REM:
		y = w.divisor(in.Y)
	case token.SHL, token.SHR:
		y = w.shiftCount(in.Y)
	default:
		y = w.operand(in.Y)
	}
	x := w.operand(in.X)
	if x.constant && y.constant {
		x = w.register(in.X)
	}
	precedence := in.Op.Precedence()
	w.defineValue(in, compound(precedence, "%s %s %s", x.within(precedence), in.Op, y.within(precedence+1)))
}

// operand is use, except that a truth value goes by way of a register: yaegi wires conditions to branches.
func (w *writer) operand(v ssa.Value) expr {
	if is(v.Type(), types.IsBoolean) {
		return w.name(v)
	}
	return w.use(v)
}

func (w *writer) divisor(v ssa.Value) expr {
	if c, ok := v.(*ssa.Const); ok && constant.Sign(c.Value) != 0 {
		return w.use(v)
	}
	if !is(v.Type(), types.IsInteger) {
		if e := w.use(v); !e.constant {
			return e
		}
		return w.register(v)
	}
	y := w.register(v)
	w.failIf(y.text+" == "+w.literal(reflect.Zero(w.plain(v.Type())).Interface()).text, func(f *machine.Frame, at int) { failDivision(f, at, 0) })
	return y
}

func (w *writer) shiftCount(v ssa.Value) expr {
	if c, ok := v.(*ssa.Const); ok && constant.Sign(c.Value) >= 0 {
		return w.literal(c.Uint64())
	}
	y := w.register(v)
	if !is(v.Type(), types.IsUnsigned) {
		w.failIf(y.text+" < "+w.literal(reflect.Zero(w.plain(v.Type())).Interface()).text, func(f *machine.Frame, at int) { failShift(f, at, -1) })
	}
	return y
}

// compare writes == and != for all but numbers, strings and truth values.
func (w *writer) compare(in *ssa.BinOp) {
	x, y := in.X, in.Y
	if isNil(x) && isNil(y) {
		w.values[in] = w.spill(w.literal(in.Op == token.EQL), boolType)
		return
	}
	if isNil(x) {
		x, y = y, x
	}
	if isNil(y) {
		w.defineValue(in, compound(in.Op.Precedence(), "%s %s nil", w.register(x), in.Op))
		return
	}
	maker, wanted := w.types, in.Op == token.EQL
	equal := w.helper(list(w.plain(x.Type()), w.plain(y.Type())), list(boolType), func(args []reflect.Value) []reflect.Value {
		a, b := args[0], args[1]
		if a.Kind() == reflect.Interface {
			a, b = a.Elem(), b.Elem()
			if !a.IsValid() || !b.IsValid() || !maker.Same(a.Type(), b.Type()) {
				return list(reflect.ValueOf((a.IsValid() == b.IsValid() && !a.IsValid()) == wanted))
			}
		}
		return list(reflect.ValueOf((a.Interface() == rtype.Cast(b, a.Type()).Interface()) == wanted))
	})
	w.effect(in, equal, w.use(x), w.use(y))
}

func isNil(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && (c.IsNil() || c.Type() == types.Typ[types.UntypedNil])
}

func (w *writer) unary(in *ssa.UnOp) {
	switch in.Op {
	case token.MUL:
		w.load(in)
	case token.ARROW:
		w.receive(in)
	default:
		x := w.operand(in.X)
		if x.constant {
			x = w.register(in.X)
		}
		w.defineValue(in, compound(token.UnaryPrec, "%s%s", in.Op, x.within(token.HighestPrec)))
	}
}
