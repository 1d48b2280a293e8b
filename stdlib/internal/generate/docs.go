package main

import (
	"go/ast"
	"strings"
)

// docs are doc comments by name: "" for the package, "Name" or "Type.Member".
// Exported members of unexported types are kept, since embedding promotes them.
type docs map[string]string

func collectDocs(files []*ast.File) docs {
	d := docs{}
	for _, file := range files {
		if text := firstText(file.Doc); len(text) > len(d[""]) {
			d[""] = text
		}
		for _, declaration := range file.Decls {
			switch declaration := declaration.(type) {
			case *ast.FuncDecl:
				owner := ""
				if declaration.Recv != nil {
					owner = typeName(declaration.Recv.List[0].Type).Name + "."
				}
				d.add(owner, declaration.Name, declaration.Doc)
			case *ast.GenDecl:
				d.addGroup(declaration)
			}
		}
	}
	return d
}

func (d docs) add(owner string, name *ast.Ident, comments ...*ast.CommentGroup) {
	if text := firstText(comments...); name.IsExported() && text != "" {
		d[owner+name.Name] = text
	}
}

func (d docs) addGroup(group *ast.GenDecl) {
	for _, spec := range group.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				if group.Lparen.IsValid() {
					d.add("", name, spec.Doc, spec.Comment, group.Doc)
				} else {
					d.add("", name, group.Doc, spec.Comment)
				}
			}
		case *ast.TypeSpec:
			d.add("", spec.Name, spec.Doc, group.Doc, spec.Comment)
			switch definition := spec.Type.(type) {
			case *ast.StructType:
				d.addMembers(spec.Name.Name+".", definition.Fields)
			case *ast.InterfaceType:
				d.addMembers(spec.Name.Name+".", definition.Methods)
			}
		}
	}
}

func (d docs) addMembers(owner string, members *ast.FieldList) {
	for _, member := range members.List {
		names := member.Names
		if names == nil {
			names = []*ast.Ident{typeName(member.Type)}
		}
		for _, name := range names {
			d.add(owner, name, member.Doc, member.Comment)
		}
	}
}

// typeName returns the name in a receiver's or an embedded field's type.
func typeName(expression ast.Expr) *ast.Ident {
	switch e := ast.Unparen(expression).(type) {
	case *ast.Ident:
		return e
	case *ast.SelectorExpr:
		return e.Sel
	case *ast.StarExpr:
		return typeName(e.X)
	case *ast.IndexExpr:
		return typeName(e.X)
	case *ast.IndexListExpr:
		return typeName(e.X)
	}
	return ast.NewIdent("_")
}

func firstText(comments ...*ast.CommentGroup) string {
	for _, comment := range comments {
		if text := strings.TrimSpace(comment.Text()); text != "" {
			return text
		}
	}
	return ""
}
