package machine

import (
	"reflect"
	"sync/atomic"

	"hindcast/kernel/cell/internal/rtype"
)

// maxStack is the most bytes of stack that a goroutine may use, enough for calls
// 100,000 deep. It is well short of where the Go runtime would end the process.
const maxStack = 500 << 20

// Function is a function of a cell. Callers hold on to it while its body is
// replaced, which is how they come to use the newest declaration.
type Function struct {
	machine *Machine
	body    atomic.Pointer[Body]
}

// Body is the code of a function.
type Body struct {
	Name string
	// Hidden keeps the function out of call stacks.
	Hidden bool
	// Wrapper marks a function that only passes a call on, with the right to recover.
	Wrapper bool
	// Reflects says that the code calls package reflect, so may cause its panics.
	Reflects bool
	// Results are the result types.
	Results []reflect.Type
	// Leaf says that the code neither calls, loops nor panics, and so takes no frame.
	Leaf bool
	// Current is true while this is its function's body. Copies of a leaf's code read it.
	Current bool
	// Code takes the captured variables, the arguments and the frame. It may return values beyond the results.
	Code func(args []reflect.Value) []reflect.Value
}

// Frame is one call in progress.
type Frame struct {
	// At is the token.Pos that the call has reached.
	At int
	// Stop turns true when the call must halt.
	Stop *bool

	body        *Body
	thread      *thread
	caller      *Frame
	arguments   [3]reflect.Value // saves most calls an allocation
	deferred    []func()
	results     []reflect.Value // of a function that may recover
	panic       *panicking      // the panic that is unwinding this frame
	recoverable *panicking      // the panic that this frame was deferred to handle
}

// NewFunction returns a function that has no body yet.
func (m *Machine) NewFunction() *Function { return &Function{machine: m} }

// Define replaces the function's body.
func (f *Function) Define(body *Body) {
	body.Current = true
	if old := f.body.Swap(body); old != nil {
		old.Current = false
	}
}

// Defined reports whether the function has a body.
func (f *Function) Defined() bool { return f.body.Load() != nil }

// Break makes every call of the function stop the cell with the given reason.
func (f *Function) Break(reason error) {
	f.Define(&Body{Hidden: true, Code: func([]reflect.Value) []reflect.Value {
		f.machine.Abort(Error, reason)
		return nil
	}})
}

// Value returns the function as a Go value of type t, closed over the captured variables.
func (f *Function) Value(t reflect.Type, captured []reflect.Value) reflect.Value {
	return reflect.MakeFunc(t, func(args []reflect.Value) []reflect.Value { return f.Call(captured, args) })
}

// Call calls the function.
func (f *Function) Call(captured, args []reflect.Value) []reflect.Value {
	body := f.body.Load()
	if body.Leaf && captured == nil {
		return body.Code(args)[:len(body.Results)]
	}
	t := f.machine.thread()
	if t == nil {
		return f.machine.visit(func() []reflect.Value { return f.Call(captured, args) })
	}
	frame := t.enter(body)
	defer frame.leave()

	in := append(append(frame.arguments[:0], captured...), args...)
	if !body.Leaf {
		in = append(in, reflect.ValueOf(frame))
	}
	var results []reflect.Value
	returned := frame.attempt(func() { results = frame.body.Code(in) })
	if returned {
		return results[:len(frame.body.Results)]
	}
	frame.RunDeferred()
	return frame.resultsAfterRecovery()
}

func (t *thread) enter(body *Body) *Frame {
	frame := &Frame{Stop: t.stopped, body: body, thread: t, caller: t.top}
	if *t.stopped {
		t.exit()
	}
	if rtype.StackInUse() > maxStack {
		t.abort(&Failure{Kind: Overflow})
	}
	if !body.Wrapper {
		frame.recoverable, t.offered = t.offered, nil
	}
	t.top, t.rising = frame, nil
	return frame
}

// leave ends the call. Deferred calls remain only when the goroutine is exiting.
func (f *Frame) leave() {
	if len(f.deferred) == 0 || f.thread.skipsDeferred() {
		f.thread.top = f.caller
		return
	}
	defer f.leave()
	f.panic = nil
	f.RunDeferred()
}

// skipsDeferred reports whether the goroutine ends as a Go program would, on the spot.
func (t *thread) skipsDeferred() bool {
	return t.ending != nil && (t.ending.Kind == Exit || *t.stopped)
}
