package lower

import (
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

func (w *writer) lookup(in *ssa.Lookup) {
	m, key := w.register(in.X), w.key(in.Index)
	t := w.plain(in.X.Type()).Elem()
	value := w.newRegister(t)
	if !in.CommaOk {
		w.line("%s = %s[%s]", value, m, key)
		w.values[in] = value
		return
	}
	found := w.newRegister(boolType)
	w.line("%s = %s", value, w.zero(t)) // yaegi leaves it alone when the key is absent
	w.line("%s, %s = %s[%s]", value, found, m, key)
	w.tuples[in] = list(value, found)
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
	w.line("%s[%s] = %s", m, key, value)
}

// iterator is the state of a loop over a map or a string.
type iterator struct {
	entries *reflect.MapIter
	text    string
	offset  int
}

func (w *writer) startRange(in *ssa.Range) {
	w.assign(in, w.helper(list(w.plain(in.X.Type())), list(w.plain(in.Type())), func(args []reflect.Value) []reflect.Value {
		if args[0].Kind() == reflect.String {
			return list(reflect.ValueOf(&iterator{text: args[0].String()}))
		}
		return list(reflect.ValueOf(&iterator{entries: args[0].MapRange()}))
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
	next := w.helper(list(w.plain(in.Iter.Type())), results, func(args []reflect.Value) []reflect.Value {
		if entries := args[0].Interface().(*iterator).entries; entries.Next() {
			return list(reflect.ValueOf(true), entries.Key(), entries.Value())
		}
		return list(reflect.ValueOf(false), reflect.Zero(t.Key()), reflect.Zero(t.Elem()))
	})
	w.tuples[in] = w.callInto(results, next, w.use(in.Iter).text)
}
