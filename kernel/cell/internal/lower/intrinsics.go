package lower

import (
	"errors"
	"reflect"
	"strings"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/check"
	"hindcast/kernel/cell/internal/machine"
)

// intrinsic writes the intrinsics that are generic, and reports whether this is one.
func (w *writer) intrinsic(in *ssa.Call, name string) bool {
	args, m := in.Call.Args, w.machine
	switch {
	case name == check.Zero:
		w.values[in] = w.zero(w.plain(in.Type()))
	case name == check.NonNil:
		w.values[in] = w.nonNil(args[0])
	case strings.HasPrefix(name, check.Must):
		var values []expr
		for _, arg := range args {
			values = append(values, w.register(arg))
		}
		err := values[len(values)-1]
		w.failIf(err.text+" != nil", func(f *machine.Frame, at int, err error) {
			f.At = at
			m.Abort(machine.Error, err)
		}, err)
		w.bind(in, values[:len(values)-1])
	case strings.HasPrefix(name, check.Warn):
		err := w.register(args[len(args)-1])
		w.failIf(err.text+" != nil", func(f *machine.Frame, at int, err error) {
			f.At = at
			f.Warn(err)
		}, err)
	default:
		return false
	}
	return true
}

// intrinsicFunction returns an intrinsic that is an ordinary function.
func (w *writer) intrinsicFunction(name string) reflect.Value {
	m, cell := w.machine, w.batch.cell
	return reflect.ValueOf(map[string]any{
		check.Context: m.Context,
		check.Broken:  func(reason string) { m.Abort(machine.Error, errors.New(reason)) },
		check.Show: func(values ...any) {
			cell.mu.Lock()
			defer cell.mu.Unlock()
			cell.shown = values
		},
	}[name])
}
