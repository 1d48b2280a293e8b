package lower

import (
	"go/types"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
	"hindcast/kernel/cell/internal/rtype"
)

func frameOf(v reflect.Value) *machine.Frame { return v.Interface().(*machine.Frame) }

func (w *writer) makeChan(in *ssa.MakeChan) {
	t := w.plain(in.Type())
	w.effect(in, w.helper(list(intType), list(t), func(args []reflect.Value) []reflect.Value {
		size := int(args[0].Int())
		_ = make(chan struct{}, size) // panics as make does
		machine.Reserve(size, t.Elem().Size())
		return list(rtype.Cast(reflect.MakeChan(reflect.ChanOf(reflect.BothDir, t.Elem()), size), t))
	}), w.asInt(in.Size))
}

func (w *writer) send(in *ssa.Send) {
	t := w.plain(in.Chan.Type())
	w.effect(nil, w.helper(list(frameType, t, t.Elem()), nil, func(args []reflect.Value) []reflect.Value {
		if !args[1].TrySend(args[2]) {
			frameOf(args[0]).Select(list(reflect.SelectCase{Dir: reflect.SelectSend, Chan: args[1], Send: args[2]}))
		}
		return nil
	}), frame, w.use(in.Chan), w.operand(in.X))
}

func (w *writer) receive(in *ssa.UnOp) {
	t := w.plain(in.X.Type())
	results := w.resultTypes(in)
	w.effect(in, w.helper(list(frameType, t), results, func(args []reflect.Value) []reflect.Value {
		value, ok := args[1].TryRecv()
		if !value.IsValid() {
			_, value, ok = frameOf(args[0]).Select(list(reflect.SelectCase{Dir: reflect.SelectRecv, Chan: args[1]}))
		}
		return list(value, reflect.ValueOf(ok))[:len(results)]
	}), frame, w.use(in.X))
}

// selectCase gives the index of the chosen case or -1, whether a value was received, and a value for each receiving case.
func (w *writer) selectCase(in *ssa.Select) {
	args, params := list(frame), list(frameType)
	var sends []bool
	for _, state := range in.States {
		t := w.plain(state.Chan.Type())
		args, params = append(args, w.use(state.Chan)), append(params, t)
		if sends = append(sends, state.Dir == types.SendOnly); state.Dir == types.SendOnly {
			args, params = append(args, w.operand(state.Send)), append(params, t.Elem())
		}
	}
	blocking := in.Blocking
	w.effect(in, w.helper(params, w.resultTypes(in), func(args []reflect.Value) []reflect.Value {
		cases := selectCases(sends, args[1:])
		if !blocking {
			cases = append(cases, reflect.SelectCase{Dir: reflect.SelectDefault})
		}
		chosen, received, ok := frameOf(args[0]).Select(cases)
		if chosen == len(sends) {
			chosen = -1
		}
		results := list(reflect.ValueOf(chosen), reflect.ValueOf(ok))
		for i, send := range sends {
			if !send && i == chosen {
				results = append(results, received)
			} else if !send {
				results = append(results, reflect.Zero(cases[i].Chan.Type().Elem()))
			}
		}
		return results
	}), args...)
}

func selectCases(sends []bool, operands []reflect.Value) []reflect.SelectCase {
	cases := make([]reflect.SelectCase, len(sends), len(sends)+2)
	for i, send := range sends {
		if send {
			cases[i], operands = reflect.SelectCase{Dir: reflect.SelectSend, Chan: operands[0], Send: operands[1]}, operands[2:]
		} else {
			cases[i], operands = reflect.SelectCase{Dir: reflect.SelectRecv, Chan: operands[0]}, operands[1:]
		}
	}
	return cases
}
