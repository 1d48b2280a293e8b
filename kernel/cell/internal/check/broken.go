package check

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// applyStubs replaces the bodies that no longer compile by a call that says why.
func (p *plan) applyStubs(node ast.Node, key string) {
	for node := range ast.Preorder(node) {
		if body, key := p.bodyOf(node, key); body != nil && p.changes.stubbed[key] != "" {
			reason := &ast.BasicLit{Kind: token.STRING, Value: fmt.Sprintf("%q", p.changes.stubbed[key])}
			call := &ast.ExprStmt{X: p.intrinsic(Broken, body.Pos(), reason)}
			body.List = []ast.Stmt{call, &ast.ForStmt{Body: &ast.BlockStmt{}}} // the loop stands in for a return
		}
	}
}

// bodyOf returns the body of a function or literal, and the key under which it may be stubbed.
func (p *plan) bodyOf(node ast.Node, entryKey string) (*ast.BlockStmt, string) {
	switch node := node.(type) {
	case *ast.FuncDecl:
		return node.Body, entryKey
	case *ast.FuncLit:
		return node.Body, p.literals[node]
	}
	return nil, ""
}

// findBroken finds the earlier entries that no longer compile. A function whose
// body is at fault stays, and fails when called. Anything else is dropped until it compiles again.
func (p *plan) findBroken(errs []types.Error) (found bool) {
	for _, item := range p.earlier {
		for _, e := range errs {
			if e.Pos < item.node.Pos() || e.Pos >= item.node.End() {
				continue
			}
			found = true
			if key, what := p.enclosingBody(item, e.Pos); key != "" {
				setOnce(p.changes.stubbed, key, p.whyBroken(what, item.entries[0], e))
				continue
			}
			for _, entry := range item.entriesAt(e.Pos) {
				setOnce(p.changes.dropped, entry.key, p.whyBroken(entry.key, entry, e))
			}
		}
	}
	return found
}

func setOnce(reasons map[string]string, key, reason string) {
	if reasons[key] == "" {
		reasons[key] = reason
	}
}

// enclosingBody returns the key and a description of the outermost function body around pos.
func (p *plan) enclosingBody(item earlierItem, pos token.Pos) (key, what string) {
	for node := range ast.Preorder(item.node) {
		if body, key := p.bodyOf(node, item.entries[0].key); body != nil && body.Pos() <= pos && pos < body.End() {
			if _, literal := node.(*ast.FuncLit); literal {
				return key, "the function literal in " + item.entries[0].piece.Cell.Name
			}
			return key, key
		}
	}
	return "", ""
}

// entriesAt narrows a group of types to the one at pos.
func (item earlierItem) entriesAt(pos token.Pos) []*entry {
	for node := range ast.Preorder(item.node) {
		if spec, ok := node.(*ast.TypeSpec); ok && spec.Pos() <= pos && pos < spec.End() {
			if i := slices.IndexFunc(item.entries, func(e *entry) bool { return e.key == spec.Name.Name }); i >= 0 {
				return item.entries[i : i+1]
			}
		}
	}
	return item.entries
}

func (p *plan) whyBroken(what string, e *entry, err types.Error) string {
	causes := slices.Sorted(maps.Keys(p.causes[e.key]))
	place, _ := p.scope.Files.Place(err.Pos)
	message, _, _ := strings.Cut(plainMessage(err.Msg), "\n")
	return fmt.Sprintf("%s no longer compiles since %s changed: %s: %s", what, strings.Join(causes, ", "), place, message)
}
