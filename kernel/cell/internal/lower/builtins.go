package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
	"hindcast/kernel/cell/internal/runtypes"
)

// inlineBuiltin writes the built-in functions that need no helper, and reports whether this is one.
func (w *writer) inlineBuiltin(in *ssa.Call, builtin *ssa.Builtin) bool {
	args := in.Call.Args
	switch name := builtin.Name(); {
	case name == "len" || name == "cap":
		if array, ok := pointee(args[0].Type()).Underlying().(*types.Array); ok {
			w.values[in] = w.spill(w.literal(int(array.Len())), intType)
		} else {
			w.defineValue(in, compound(token.HighestPrec, "%s(%s)", name, w.use(args[0])))
		}
	case name == "append" && w.argumentLists[args[1]] != nil:
		operands := list(w.use(args[0]))
		for _, element := range w.argumentLists[args[1]] {
			operands = append(operands, w.name(element)) // yaegi stores each before it reads the next
		}
		w.assign(in, primary("append"), operands...)
	case (name == "min" || name == "max") && !is(in.Type(), types.IsFloat):
		result := w.spill(w.use(args[0]), w.plain(in.Type()))
		for _, arg := range args[1:] {
			w.line("if %s %s %s { %[3]s = %[1]s }", w.name(arg), map[string]string{"min": "<", "max": ">"}[name], result)
		}
		w.values[in] = result
	case name == "ssa:deferstack":
		w.values[in] = frame
	default:
		return false
	}
	return true
}

// builtin returns a built-in function as a helper that takes the frame first.
func (w *writer) builtin(builtin *ssa.Builtin, args []ssa.Value) reflect.Value {
	params := list(frameType)
	for _, arg := range args {
		params = append(params, w.plain(arg.Type()))
	}
	results := w.types.PlainAll(builtin.Type().(*types.Signature).Results())
	body := builtinBody(builtin.Name(), w.machine, w.host.Stderr)
	return reflect.MakeFunc(runtypes.FuncOf(params, results, false), func(args []reflect.Value) []reflect.Value {
		result := body(frameOf(args[0]), args[1:])
		if len(results) == 0 {
			return nil
		}
		return list(result.Convert(results[0]))
	})
}

func builtinBody(name string, m *machine.Machine, stderr io.Writer) func(*machine.Frame, []reflect.Value) reflect.Value {
	return func(f *machine.Frame, args []reflect.Value) (result reflect.Value) {
		switch name {
		case "append":
			if args[0].Len()+args[1].Len() < 0 {
				panic(machine.RuntimeError("runtime error: growslice: len out of range"))
			}
			return reflect.AppendSlice(args[0], asSlice(args[1], args[0].Type()))
		case "copy":
			return reflect.ValueOf(reflect.Copy(args[0], args[1]))
		case "clear":
			m.UseMap(args[0].UnsafePointer(), args[0].Kind() == reflect.Map, args[0].Clear)
		case "delete":
			m.UseMap(args[0].UnsafePointer(), true, func() { args[0].SetMapIndex(args[1], reflect.Value{}) })
		case "close":
			args[0].Close()
		case "complex":
			return reflect.ValueOf(complex(args[0].Float(), args[1].Float()))
		case "real":
			return reflect.ValueOf(real(args[0].Complex()))
		case "imag":
			return reflect.ValueOf(imag(args[0].Complex()))
		case "min", "max":
			return reflect.ValueOf(extreme(name == "min", args))
		case "panic":
			f.Panic(args[0].Interface())
		case "recover":
			recovered := f.Recover()
			return reflect.ValueOf(&recovered).Elem()
		case "print", "println":
			_, _ = io.WriteString(stderr, printed(args, name == "println"))
		case "ssa:wrapnilchk":
			if args[0].IsNil() {
				receiver := args[1].String()
				panic(machine.RuntimeError(fmt.Sprintf("value method %s.%s called using nil *%s pointer",
					receiver, args[2], receiver[strings.LastIndexByte(receiver, '.')+1:])))
			}
			return args[0]
		default:
			panic("reflect: no built-in function " + name) // reported as the kernel's fault
		}
		return result
	}
}

// asSlice allows for append(bytes, text...).
func asSlice(v reflect.Value, t reflect.Type) reflect.Value {
	if v.Kind() == reflect.String {
		return v.Convert(t)
	}
	return v
}

func extreme(lowest bool, args []reflect.Value) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, arg := range args {
		low, high = min(low, arg.Float()), max(high, arg.Float())
	}
	if lowest {
		return low
	}
	return high
}

// printed returns what print or println writes.
func printed(args []reflect.Value, line bool) string {
	texts := make([]string, len(args))
	for i, arg := range args {
		switch {
		case arg.CanInt():
			texts[i] = strconv.FormatInt(arg.Int(), 10)
		case arg.CanUint():
			texts[i] = strconv.FormatUint(arg.Uint(), 10)
		case arg.CanFloat():
			texts[i] = strconv.FormatFloat(arg.Float(), 'g', -1, arg.Type().Bits())
		case arg.CanComplex():
			texts[i] = strconv.FormatComplex(arg.Complex(), 'g', -1, arg.Type().Bits())
		case arg.Kind() == reflect.Bool:
			texts[i] = strconv.FormatBool(arg.Bool())
		case arg.Kind() == reflect.String:
			texts[i] = arg.String()
		case arg.Kind() == reflect.Slice:
			texts[i] = fmt.Sprintf("[%d/%d]%#x", arg.Len(), arg.Cap(), arg.Pointer())
		case arg.Kind() == reflect.Interface && arg.IsNil():
			texts[i] = "(0x0,0x0)"
		case arg.Kind() == reflect.Interface || arg.Kind() == reflect.Struct || arg.Kind() == reflect.Array:
			texts[i] = fmt.Sprint(arg) // Go prints two addresses, or refuses
		default:
			texts[i] = fmt.Sprintf("%#x", arg.Pointer())
		}
	}
	if line {
		return strings.Join(texts, " ") + "\n"
	}
	return strings.Join(texts, "")
}
