package bundle

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/mat"
)

const (
	maxTextBytes = 20_000
	maxElements  = 100
	lastElements = 5
	maxDepth     = 12
	matrixMargin = 6 // rows and columns shown at each edge
)

// Text returns a value much as fmt's %+v prints it, but cut short when it is
// huge, and with no address, which would differ from run to run: pointers are
// followed, and functions and channels show their types.
func Text(value any) string {
	p := printer{open: map[reference]bool{}}
	p.value(reflect.ValueOf(value), 0)
	return p.String()
}

type printer struct {
	strings.Builder
	open map[reference]bool // what is being printed, to notice cycles
}

type reference struct {
	kind    reflect.Type
	address uintptr
	length  int
}

func (p *printer) full() bool { return p.Len() >= maxTextBytes }

func (p *printer) text(text string) { p.WriteString(cut(text, max(maxTextBytes-p.Len(), 100))) }

func cut(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	for limit > 0 && !utf8.RuneStart(text[limit]) {
		limit--
	}
	return fmt.Sprintf("%s… (%d bytes in all)", text[:limit], len(text))
}

func (p *printer) value(v reflect.Value, depth int) {
	if p.byMethod(v, depth) {
		return
	}
	switch v.Kind() {
	case reflect.Invalid:
		p.WriteString("<nil>")
	case reflect.Interface:
		p.value(v.Elem(), depth)
	case reflect.String:
		p.text(v.String())
	case reflect.Func, reflect.Chan, reflect.UnsafePointer, reflect.Pointer:
		if v.IsNil() {
			p.WriteString("<nil>")
		} else if v.Kind() == reflect.Pointer {
			p.composite(v, depth)
		} else {
			p.WriteString(v.Type().String())
		}
	case reflect.Struct, reflect.Array, reflect.Slice, reflect.Map:
		p.composite(v, depth)
	default:
		fmt.Fprint(p, v)
	}
}

// byMethod prints a value that knows how to print itself.
func (p *printer) byMethod(v reflect.Value, depth int) bool {
	if !v.IsValid() || !v.CanInterface() || v.Kind() == reflect.Interface || v.Type().NumMethod() == 0 {
		return false
	}
	if v.Kind() == reflect.Pointer && v.IsNil() {
		return false
	}
	var text string
	switch value := v.Interface().(type) {
	case error, fmt.Stringer, fmt.Formatter:
		text = fmt.Sprint(value)
	case mat.Matrix:
		text = fmt.Sprint(mat.Formatted(value, mat.Excerpt(matrixMargin), mat.Squeeze()))
	default:
		return false
	}
	if depth > 0 && strings.Contains(text, "\n") {
		text = "\n" + text + "\n" // or a table would run into its neighbours
	}
	p.text(text)
	return true
}

func (p *printer) composite(v reflect.Value, depth int) {
	if depth > maxDepth {
		p.WriteString("…")
		return
	}
	if kind := v.Kind(); kind != reflect.Struct && kind != reflect.Array {
		self := reference{kind: v.Type(), address: v.Pointer()}
		if kind == reflect.Slice {
			self.length = v.Len()
		}
		if p.open[self] {
			p.WriteString("<cycle>")
			return
		}
		p.open[self] = true
		defer delete(p.open, self)
	}
	switch v.Kind() {
	case reflect.Pointer:
		p.WriteString("&")
		p.value(v.Elem(), depth+1)
	case reflect.Struct:
		p.sequence("{", "}", v.NumField(), v.NumField(), 0, func(i int) {
			p.WriteString(v.Type().Field(i).Name + ":")
			p.value(v.Field(i), depth+1)
		})
	case reflect.Map:
		entries := firstEntries(v)
		p.sequence("map[", "]", v.Len(), len(entries), 0, func(i int) {
			p.value(entries[i].key, depth+1)
			p.WriteString(":")
			p.value(entries[i].value, depth+1)
		})
	default:
		p.sequence("[", "]", v.Len(), maxElements-lastElements, lastElements, func(i int) { p.value(v.Index(i), depth+1) })
	}
}

// sequence prints the first head and last tail of count items, as far as there is room.
func (p *printer) sequence(opening, closing string, count, head, tail int, item func(i int)) {
	p.WriteString(opening)
	for i := 0; i < count; i++ {
		if i > 0 {
			p.WriteString(" ")
		}
		if p.full() {
			tail = 0
		}
		if left := count - tail - i; left > 0 && (i == head || p.full()) {
			fmt.Fprintf(p, "… (%d more)", left)
			i += left - 1
			continue
		}
		item(i)
	}
	p.WriteString(closing)
}

type entry struct{ key, value reflect.Value }

// firstEntries returns a map's entries with the smallest keys, without sorting them all.
func firstEntries(m reflect.Value) []entry {
	var first []entry
	for iterator := m.MapRange(); iterator.Next(); {
		key := iterator.Key()
		if len(first) == maxElements && compareKeys(key, first[maxElements-1].key) >= 0 {
			continue
		}
		place, _ := slices.BinarySearchFunc(first, key, func(e entry, key reflect.Value) int { return compareKeys(e.key, key) })
		first = slices.Insert(first, place, entry{key, iterator.Value()})
		first = first[:min(len(first), maxElements)]
	}
	return first
}

func compareKeys(a, b reflect.Value) int {
	switch {
	case a.Kind() == reflect.Interface:
		a, b = a.Elem(), b.Elem()
		if a.IsValid() && b.IsValid() && a.Type() == b.Type() {
			return compareKeys(a, b)
		}
		return cmp.Compare(a.Kind(), b.Kind())
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.Kind() == reflect.String:
		return cmp.Compare(a.String(), b.String())
	case a.Kind() == reflect.Struct:
		return compareParts(a.NumField(), a.Field, b.Field)
	case a.Kind() == reflect.Array:
		return compareParts(a.Len(), a.Index, b.Index)
	}
	return cmp.Compare(shallowText(a), shallowText(b))
}

func compareParts(count int, a, b func(int) reflect.Value) (order int) {
	for i := 0; i < count && order == 0; i++ {
		order = compareKeys(a(i), b(i))
	}
	return order
}

// shallowText orders pointers by the first level of what they point to.
func shallowText(v reflect.Value) string {
	p := printer{open: map[reference]bool{}}
	p.value(v, maxDepth-1)
	return p.String()
}
