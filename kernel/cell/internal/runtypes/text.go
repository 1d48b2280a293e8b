package runtypes

import (
	"fmt"
	"go/types"
	"strings"

	"hindcast/kernel/cell/internal/identity"
)

// Text spells a type as %T does.
func Text(t types.Type) string { return spell(t, (*types.Package).Name) }

func spell(t types.Type, qualify types.Qualifier) string {
	list := func(parts []types.Type, qualify types.Qualifier) []string {
		texts := make([]string, len(parts))
		for i, part := range parts {
			texts[i] = spell(part, qualify)
		}
		return texts
	}
	var members []string
	switch t := types.Unalias(t).(type) {
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	case *types.Named:
		name := t.Obj().Name()
		if t.Obj().Pkg() != nil {
			name = qualify(t.Obj().Pkg()) + "." + name
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + strings.Join(list(identity.Parts(t), (*types.Package).Path), ",") + "]"
		}
		return name
	case *types.Pointer:
		return "*" + spell(t.Elem(), qualify)
	case *types.Slice:
		return "[]" + spell(t.Elem(), qualify)
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), spell(t.Elem(), qualify))
	case *types.Map:
		return "map[" + spell(t.Key(), qualify) + "]" + spell(t.Elem(), qualify)
	case *types.Chan:
		return [...]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + spell(t.Elem(), qualify)
	case *types.Signature:
		params, results := list(identity.Parts(t.Params()), qualify), list(identity.Parts(t.Results()), qualify)
		if t.Variadic() {
			params[len(params)-1] = "..." + params[len(params)-1][len("[]"):]
		}
		if len(results) > 1 {
			results = []string{"(" + strings.Join(results, ", ") + ")"}
		}
		return strings.Join(append([]string{"func(" + strings.Join(params, ", ") + ")"}, results...), " ")
	case *types.Interface:
		for method := range t.Methods() {
			name := method.Name()
			if !method.Exported() {
				name = qualify(method.Pkg()) + "." + name
			}
			members = append(members, name+strings.TrimPrefix(spell(method.Type(), qualify), "func"))
		}
		return braces("interface", members)
	case *types.Struct:
		for i, text := range list(identity.Parts(t), qualify) {
			if !t.Field(i).Embedded() {
				text = t.Field(i).Name() + " " + text
			}
			if t.Tag(i) != "" {
				text += fmt.Sprintf(" %q", t.Tag(i))
			}
			members = append(members, text)
		}
	}
	return braces("struct", members)
}

func braces(keyword string, members []string) string {
	if len(members) == 0 {
		return keyword + " {}"
	}
	return keyword + " { " + strings.Join(members, "; ") + " }"
}
