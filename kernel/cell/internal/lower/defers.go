package lower

import (
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
)

func (w *writer) deferCall(in *ssa.Defer) {
	owner := frame
	if in.DeferStack != nil { // in the body of a loop over a function, the frame is another's
		owner = w.use(in.DeferStack)
	}
	w.later(&in.Call, owner, (*machine.Frame).Defer)
}

// later evaluates a call's function and arguments now, and hands the call to schedule.
func (w *writer) later(call *ssa.CallCommon, owner expr, schedule func(*machine.Frame, func())) {
	var function expr
	var t reflect.Type
	var args []expr
	if _, builtin := call.Value.(*ssa.Builtin); builtin || call.IsInvoke() || call.StaticCallee() != nil {
		function, t, args = w.callee(call)
	} else { // a nil function panics only when its time comes
		function, t = w.use(call.Value), w.plain(call.Value.Type())
	}
	for _, arg := range call.Args {
		args = append(args, w.operand(arg))
	}
	params := append(list(frameType, t), slices.Collect(t.Ins())...)
	w.effect(nil, w.helper(params, nil, func(args []reflect.Value) []reflect.Value {
		frame, function := frameOf(args[0]), args[1]
		schedule(frame, func() {
			switch {
			case function.IsNil():
				failNilPointer(frame, frame.At, nil)
			case t.IsVariadic():
				function.CallSlice(args[2:])
			default:
				function.Call(args[2:])
			}
		})
		return nil
	}), append(list(owner, function), args...)...)
}

// resultIndex returns which result a variable holds, if the function may return it after a recovered panic, or else -1.
func (w *writer) resultIndex(variable *ssa.Alloc) int {
	if w.fn.Recover == nil {
		return -1
	}
	instrs := w.fn.Recover.Instrs
	return slices.IndexFunc(instrs[len(instrs)-1].(*ssa.Return).Results, func(result ssa.Value) bool {
		load, ok := result.(*ssa.UnOp)
		return ok && load.X == variable
	})
}

func (w *writer) keepResult(i int, pointer expr) {
	w.assign(nil, w.symbol((*machine.Frame).KeepResult), frame, w.literal(i), pointer)
}
