package runtypes

import (
	"go/types"
	"reflect"
	"slices"

	"hindcast/kernel/cell/internal/identity"
	"hindcast/kernel/cell/internal/rtype"
)

// Full returns the form of t that compiled Go would give it.
func (m *Maker) Full(t types.Type) reflect.Type {
	t = types.Unalias(t)
	if isPlain(t) {
		return m.Plain(t)
	}
	key := m.fullKeys.Of(t)
	if full, ok := m.full[key]; ok {
		return full
	}
	switch t := t.(type) {
	case *types.Named:
		draft := m.draft(t, key, nameOf(t))
		if !types.IsInterface(t) {
			draft.SetUnderlying(m.structure(t.Underlying()))
		}
	case *types.Interface:
		m.draft(t, key, rtype.Name{Text: Text(t)})
	case *types.Struct:
		m.draft(t, key, rtype.Name{Text: Text(t)}).SetUnderlying(m.structure(t))
	default:
		if full := m.structure(t); m.full[key] == nil { // making a part may have made t
			m.record(t, key, full)
		}
	}
	return m.full[key]
}

// isPlain reports whether both forms of t are the same.
func isPlain(t types.Type) bool {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		return compiled(t)
	case *types.Interface:
		return t.NumMethods() == 0
	case *types.Struct:
		for field := range t.Fields() {
			if !field.Exported() || field.Embedded() {
				return false
			}
		}
	}
	return !slices.ContainsFunc(identity.Parts(t), func(part types.Type) bool { return !isPlain(part) })
}

// structure returns a type with the parts of the literal t in their full form.
func (m *Maker) structure(t types.Type) reflect.Type {
	switch t := t.(type) {
	case *types.Struct:
		fields := make([]reflect.StructField, t.NumFields())
		for i := range fields {
			field := t.Field(i)
			fields[i] = reflect.StructField{
				Name: field.Name(), PkgPath: field.Pkg().Path(), Type: m.Full(field.Type()),
				Tag: reflect.StructTag(t.Tag(i)), Anonymous: field.Embedded(),
			}
		}
		draft := rtype.NewDraft(m.Plain(t), rtype.Name{}, 0)
		draft.SetFields(fields)
		return draft.Type()
	case *types.Map:
		draft := rtype.NewDraft(m.Plain(t), rtype.Name{Text: Text(t)}, 0)
		draft.SetKeyAndElem(m.Full(t.Key()), m.Full(t.Elem()))
		return draft.Type()
	}
	return compose(t, m.Full)
}

// draft starts the full form of a type that may have methods, and that of pointers to it.
func (m *Maker) draft(t types.Type, key string, name rtype.Name) *rtype.Draft {
	if types.IsInterface(t) {
		draft := rtype.NewDraft(anyType, name, 0)
		m.full[key] = draft.Type()
		m.byFull.Store(draft.Type(), m.Interface(t))
		return draft
	}
	pointer := types.NewPointer(t)
	onValue, onPointer := exported(m.methodsOf(t)), exported(m.methodsOf(pointer))
	draft := rtype.NewDraft(m.Plain(t), name, len(onValue))
	pointerDraft := draft.NewPointer(len(onPointer))
	m.record(t, key, draft.Type())
	m.record(pointer, m.fullKeys.Of(pointer), pointerDraft.Type())

	for i, method := range onPointer {
		signature, entry := m.Full(withoutReceiver(method.Signature)), m.entry(method)
		pointerDraft.SetMethod(i, method.Name, signature, entry, entry)
		if j := slices.IndexFunc(onValue, func(other Method) bool { return other.Name == method.Name }); j >= 0 {
			draft.SetMethod(j, method.Name, signature, m.entry(onValue[j]), entry)
		}
	}
	return draft
}

func withoutReceiver(s *types.Signature) *types.Signature {
	return types.NewSignatureType(nil, nil, nil, s.Params(), s.Results(), s.Variadic())
}

func (m *Maker) entry(method Method) rtype.Entry {
	entry, ok := m.entries[method.Function]
	if !ok {
		var err error
		if entry, err = rtype.NewEntry(method.Function.Value(m.PlainFunc(method.Signature), nil)); err != nil {
			panic(Unsupported(err.Error()))
		}
		m.entries[method.Function] = entry
	}
	return entry
}

// Close releases what the session's types hold of the process's resources.
func (m *Maker) Close() {
	for _, entry := range m.entries {
		entry.Release()
	}
	clear(m.entries)
}

func nameOf(t *types.Named) rtype.Name {
	return rtype.Name{Text: Text(t), PkgPath: t.Obj().Pkg().Path()}
}
