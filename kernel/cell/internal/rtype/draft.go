package rtype

import (
	"go/token"
	"hash/crc32"
	"reflect"
	"unsafe"
)

// Draft is a new type under construction. Its size and alignment are final from
// the start, so other types may contain it before it is complete: that is how
// recursive types are made. Like all of Go's types it is never freed.
type Draft struct {
	header  *header
	kind    reflect.Kind
	params  int // a function's parameters and results
	methods []methodDescriptor
}

// Name says what a new type is called.
type Name struct {
	Text    string // as %T prints it
	PkgPath string // empty for a type literal
}

// NewDraft starts a type whose values are laid out as those of like, with room
// for the given number of exported methods.
func NewDraft(like reflect.Type, name Name, methods int) *Draft {
	d := &Draft{kind: like.Kind()}
	if d.kind == reflect.Func {
		d.params = like.NumIn() + like.NumOut()
	}
	methodsOffset := unsafe.Sizeof(uncommon{}) + uintptr(d.params)*word
	size := kindSize(d.kind) + methodsOffset + uintptr(methods)*unsafe.Sizeof(methodDescriptor{})

	// The collector does not scan this memory, so all that it points to must be kept by refer.
	memory := make([]uintptr, size/word+1)
	d.header = (*header)(unsafe.Pointer(&memory[0]))
	refer(unsafe.Pointer(d.header))

	*d.header = *descriptor(like)
	d.header.hash = crc32.ChecksumIEEE([]byte(name.Text))
	d.header.name, d.header.pointerTo = referToName(name.Text, 0), 0
	d.header.flags = d.header.flags&^(flagExtraStar|flagNamed) | flagUncommon
	extra := (*uncommon)(unsafe.Add(unsafe.Pointer(d.header), kindSize(d.kind)))
	*extra = uncommon{methodCount: uint16(methods), exportedOnes: uint16(methods), methodsOffset: uint32(methodsOffset)}
	if name.PkgPath != "" {
		d.header.flags |= flagNamed
		extra.pkgPath = referToName(name.PkgPath, 0)
	}
	if methods > 0 {
		d.methods = unsafe.Slice((*methodDescriptor)(unsafe.Add(unsafe.Pointer(extra), methodsOffset)), methods)
	}
	d.SetUnderlying(like)
	return d
}

// Type returns the type being made.
func (d *Draft) Type() reflect.Type { return d.header.reflectType() }

// SetUnderlying gives the type the fields, elements or parameters of t, whose
// values must be laid out as the draft's are.
func (d *Draft) SetUnderlying(t reflect.Type) {
	from := descriptor(t)
	refer(unsafe.Pointer(from))
	bytes := func(h *header) []byte {
		return unsafe.Slice((*byte)(unsafe.Pointer(h)), kindSize(d.kind))[unsafe.Sizeof(header{}):]
	}
	copy(bytes(d.header), bytes(from))

	if d.params == 0 {
		return
	}
	start := unsafe.Add(unsafe.Pointer(d.header), kindSize(d.kind)+unsafe.Sizeof(uncommon{}))
	params := unsafe.Slice((**header)(start), d.params)
	for i := range t.NumIn() {
		params[i] = descriptor(t.In(i))
	}
	for i := range t.NumOut() {
		params[t.NumIn()+i] = descriptor(t.Out(i))
	}
}

// SetFields replaces the names, tags and types of a struct's fields, and keeps their offsets.
func (d *Draft) SetFields(fields []reflect.StructField) {
	if len(fields) == 0 {
		return
	}
	structure := (*structDescriptor)(unsafe.Pointer(d.header))
	described := make([]fieldDescriptor, len(fields))
	refer(unsafe.Pointer(&described[0]))
	for i, field := range fields {
		var flags byte
		if token.IsExported(field.Name) {
			flags |= nameExported
		} else {
			structure.pkgPath = encodeName(field.PkgPath, "", 0)
		}
		if field.Anonymous {
			flags |= nameEmbedded
		}
		described[i] = fieldDescriptor{encodeName(field.Name, string(field.Tag), flags), descriptor(field.Type), structure.fields[i].offset}
	}
	structure.fields = described
}

// SetKeyAndElem replaces a map's key and element types. It keeps the hash
// function, so one map can be used through both types.
func (d *Draft) SetKeyAndElem(key, elem reflect.Type) {
	m := (*mapDescriptor)(unsafe.Pointer(d.header))
	m.key, m.elem = descriptor(key), descriptor(elem)
}

// NewPointer starts the type of pointers to d, with room for the given number of methods.
func (d *Draft) NewPointer(methods int) *Draft {
	like := reflect.PointerTo(d.Type())
	pointer := NewDraft(like, Name{Text: like.String()}, methods)
	d.header.pointerTo = refer(unsafe.Pointer(pointer.header))
	return pointer
}

// SetMethod defines the i'th method in the order of names. The signature has
// no receiver. onValue takes the value as its first argument, and onPointer a
// pointer to it; for a pointer type onPointer is not used.
func (d *Draft) SetMethod(i int, name string, signature reflect.Type, onValue, onPointer Entry) {
	viaInterface := onPointer
	if storedInInterfaceWord(d.Type()) {
		viaInterface = onValue
	}
	d.methods[i] = methodDescriptor{
		name:         referToName(name, nameExported),
		typ:          refer(unsafe.Pointer(descriptor(signature))),
		viaInterface: refer(viaInterface.code()),
		direct:       refer(onValue.code()),
	}
}

// storedInInterfaceWord reports whether an interface holds t's values
// themselves rather than pointers to them. Only then is a zero value's word nil.
func storedInInterfaceWord(t reflect.Type) bool {
	zero := reflect.Zero(t).Interface()
	return (*interfaceWords)(unsafe.Pointer(&zero)).data == nil
}
