package lower

import (
	"go/token"
	"go/types"
	"reflect"
	"unicode/utf8"

	"golang.org/x/tools/go/ssa"

	"hindcast/kernel/cell/internal/machine"
)

// maxSizeHint bounds the room that make sets aside in a map; a hint changes no answer.
const maxSizeHint = 1 << 22

func (w *writer) makeMap(in *ssa.MakeMap) {
	t, hint := w.plain(in.Type()), w.literal(0)
	if in.Reserve != nil {
		hint = w.asInt(in.Reserve)
	}
	w.assign(in, w.helper(list(intType), list(t), func(args []reflect.Value) []reflect.Value {
		return list(reflect.MakeMapWithSize(t, min(int(args[0].Int()), maxSizeHint)))
	}), hint)
}

// A map is used by yaegi itself while one goroutine runs, and else through a slower helper that catches a race.

func (w *writer) lookup(in *ssa.Lookup) {
	m, key := w.register(in.X), w.key(in.Index)
	t, runner := w.plain(in.X.Type()), w.machine
	results := list(w.newRegister(t.Elem()))
	if in.CommaOk {
		results = append(results, w.newRegister(boolType))
		w.line("%s = %s", results[0], w.zero(t.Elem())) // yaegi leaves it alone when the key is absent
	}
	count := len(results)
	guarded := w.helper(list(frameType, intType, t, t.Key()), w.resultTypes(in), func(args []reflect.Value) []reflect.Value {
		var value reflect.Value
		frameOf(args[0]).At = int(args[1].Int())
		runner.UseMap(args[2].UnsafePointer(), false, func() { value = args[2].MapIndex(args[3]) })
		if !value.IsValid() {
			return list(reflect.Zero(t.Elem()), reflect.ValueOf(false))[:count]
		}
		return list(value, reflect.ValueOf(true))[:count]
	})
	if t.Elem().Kind() == reflect.Func { // after a call that returns a function, yaegi cannot assign to its register
		w.line("%s = %s(%s)", join(results), guarded, join(list(frame, w.literal(int(w.pos)), m, key)))
	} else {
		w.line("if *%s { %s = %s(%s) } else { %[2]s = %[5]s[%[6]s] }",
			w.symbol(runner.Concurrent()), join(results), guarded, join(list(frame, w.literal(int(w.pos)), m, key)), m, key)
	}
	w.marked = token.NoPos
	w.bind(in, results)
}

// key returns a map's key. One that holds an interface may turn out to be unhashable.
func (w *writer) key(v ssa.Value) expr {
	if !is(v.Type(), types.IsConstType) {
		w.mark()
	}
	return w.name(v)
}

func (w *writer) mapUpdate(in *ssa.MapUpdate) {
	m, key, value := w.register(in.Map), w.key(in.Key), w.register(in.Value)
	if _, made := in.Map.(*ssa.MakeMap); !made && w.firstCheck(in.Map) {
		w.failIf(m.text+" == nil", func(f *machine.Frame, at int) { failNilMap(f, at, nil) })
	}
	w.settle()
	if fillsLiteral(in) { // which nobody shares yet
		w.line("%s[%s] = %s", m, key, value)
		return
	}
	t, runner := w.plain(in.Map.Type()), w.machine
	guarded := w.helper(list(frameType, intType, t, t.Key(), t.Elem()), nil, func(args []reflect.Value) []reflect.Value {
		frameOf(args[0]).At = int(args[1].Int())
		runner.UseMap(args[2].UnsafePointer(), true, func() { args[2].SetMapIndex(args[3], args[4]) })
		return nil
	})
	w.line("if *%s { %s(%s) } else { %s[%s] = %s }",
		w.symbol(runner.Concurrent()), guarded, join(list(frame, w.literal(int(w.pos)), m, key, value)), m, key, value)
	w.marked = token.NoPos
}

func fillsLiteral(in *ssa.MapUpdate) bool {
	literal, ok := in.Map.(*ssa.MakeMap)
	return ok && statementOf(in) == statementOf(literal)
}

// iterator is the state of a loop over a map or a string.
type iterator struct {
	over    reflect.Value
	entries *reflect.MapIter
	text    string
	offset  int
}

func (w *writer) startRange(in *ssa.Range) {
	w.assign(in, w.helper(list(w.plain(in.X.Type())), list(w.plain(in.Type())), func(args []reflect.Value) []reflect.Value {
		if args[0].Kind() == reflect.String {
			return list(reflect.ValueOf(&iterator{text: args[0].String()}))
		}
		return list(reflect.ValueOf(&iterator{over: args[0], entries: args[0].MapRange()}))
	}), w.use(in.X))
}

func nextRune(it *iterator) (ok bool, offset int, r rune) {
	r, size := utf8.DecodeRuneInString(it.text[it.offset:])
	it.offset += size
	return size > 0, it.offset - size, r
}

func (w *writer) next(in *ssa.Next) {
	if in.IsString {
		w.tuples[in] = w.callInto(list(boolType, intType, reflect.TypeFor[rune]()), w.symbol(nextRune), w.use(in.Iter).text)
		return
	}
	t := w.plain(in.Iter.(*ssa.Range).X.Type())
	results := list(boolType, t.Key(), t.Elem())
	runner := w.machine
	next := w.helper(list(w.plain(in.Iter.Type())), results, func(args []reflect.Value) []reflect.Value {
		it := args[0].Interface().(*iterator)
		entry := list(reflect.ValueOf(false), reflect.Zero(t.Key()), reflect.Zero(t.Elem()))
		runner.UseMap(it.over.UnsafePointer(), false, func() {
			if it.entries.Next() {
				entry[0], entry[1], entry[2] = reflect.ValueOf(true), it.entries.Key(), it.entries.Value()
			}
		})
		return entry
	})
	w.mark()
	w.tuples[in] = w.callInto(results, next, w.use(in.Iter).text)
}
