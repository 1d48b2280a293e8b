package lower

import (
	"fmt"
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
	"hindcast/kernel/cell/internal/rtype"
)

func (w *writer) makeSlice(in *ssa.MakeSlice) {
	t := w.plain(in.Type())
	w.effect(in, w.helper(list(intType, intType), list(t), func(args []reflect.Value) []reflect.Value {
		length, capacity := int(args[0].Int()), int(args[1].Int())
		_ = make([]struct{}, length, capacity) // panics as make does
		machine.Reserve(capacity, t.Elem().Size())
		return list(reflect.MakeSlice(t, length, capacity))
	}), w.asInt(in.Len), w.asInt(in.Cap))
}

func (w *writer) slice(in *ssa.Slice) {
	operand := w.use(in.X)
	if _, array := in.X.Type().Underlying().(*types.Pointer); array {
		operand = w.nonNil(in.X)
	}
	args, params := list(operand), list(w.plain(in.X.Type()))
	for _, bound := range list(in.Low, in.High, in.Max) {
		if bound == nil {
			args = append(args, w.literal(0))
		} else {
			args = append(args, w.asInt(bound))
		}
		params = append(params, intType)
	}
	t, hasHigh, hasMax := w.plain(in.Type()), in.High != nil, in.Max != nil
	w.effect(in, w.helper(params, list(t), func(args []reflect.Value) []reflect.Value {
		whole, low, high, limit := reflect.Indirect(args[0]), int(args[1].Int()), int(args[2].Int()), int(args[3].Int())
		if !hasHigh {
			high = whole.Len()
		}
		switch { // each case first panics as slicing does
		case whole.Kind() == reflect.String:
			_ = whole.String()[low:high]
		case hasMax:
			_ = make([]struct{}, whole.Cap())[low:high:limit]
			return list(rtype.Cast(whole.Slice3(low, high, limit), t))
		case whole.Kind() == reflect.Array && (high < 0 || high > whole.Len()):
			panic(machine.RuntimeError(fmt.Sprintf("runtime error: slice bounds out of range [:%d] with length %d", high, whole.Len())))
		default:
			_ = make([]struct{}, whole.Cap())[low:high]
		}
		return list(rtype.Cast(whole.Slice(low, high), t))
	}), args...)
}

// findArgumentLists finds the arrays that go/ssa fills with a call's variadic
// arguments. Passing the arguments themselves is much quicker.
func (w *writer) findArgumentLists() {
	for _, block := range w.fn.Blocks {
		for _, instr := range block.Instrs {
			call, ok := instr.(*ssa.Call)
			if !ok || len(call.Call.Args) == 0 || !call.Call.Signature().Variadic() {
				continue
			}
			slice, ok := call.Call.Args[len(call.Call.Args)-1].(*ssa.Slice)
			if !ok {
				continue
			}
			array, ok := slice.X.(*ssa.Alloc)
			if !ok || array.Comment != "varargs" || len(*slice.Referrers()) != 1 || confusesAppend(call) {
				continue
			}
			w.skipped[array], w.skipped[slice] = true, true
			for _, user := range *array.Referrers() {
				if address, ok := user.(*ssa.IndexAddr); ok {
					store := (*address.Referrers())[0].(*ssa.Store)
					w.skipped[address], w.skipped[store] = true, true
					w.argumentLists[slice] = append(w.argumentLists[slice], store.Val)
				}
			}
		}
	}
}

// confusesAppend reports whether call appends slices to a slice, which yaegi may take for append(a, b...).
func confusesAppend(call *ssa.Call) bool {
	if _, builtin := call.Call.Value.(*ssa.Builtin); !builtin {
		return false
	}
	switch call.Type().Underlying().(*types.Slice).Elem().Underlying().(type) {
	case *types.Slice, *types.Array:
		return true
	}
	return false
}
