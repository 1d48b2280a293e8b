package identity

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"testing"
)

// typeT returns the type T of a package of its own, as if from another cell.
func typeT(t *testing.T, source string) types.Type {
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "", "package main;"+source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check(CellPackage, fset, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return pkg.Scope().Lookup("T").Type()
}

func TestKeys(t *testing.T) {
	for _, c := range []struct {
		a, b              string
		same, withMethods bool
	}{
		{"type T struct{ a, b byte }", "type U = uint8; type T struct{ a U; b U }", true, true},
		{"type T func(x int)", "type T func(y int)", true, true},
		{"type T struct{ u *U }; type U struct{ t []T }", "type U struct{ t []T }; type T struct{ u *U }", true, true},
		{"type T struct{ u *U }; type U int", "type T struct{ u *U }; type U uint", false, false},
		{"type T [n]int; const n = 1", "type T [n]int; const n = 2", false, false},
		{"type T struct{ A int }", "type T struct{ A int `json:\"a\"` }", false, false},
		{"type T func(...int)", "type T func([]int)", false, false},
		{"type G[E any] []E; type T = G[int]", "type G[E any] []E; type T = G[uint]", false, false},
		{"type T int; func (T) M() { print(1) }", "type T int; func (T) M() { print(2) }", true, true},
		{"type T int; func (T) M() {}", "type T int; func (*T) M() {}", true, false},
		{"type T []U; type U int", "type T []U; type U int; func (U) M() {}", true, false},
	} {
		a, b := typeT(t, c.a), typeT(t, c.b)
		plain, full := New(), WithMethods()
		if same, withMethods := plain.Of(a) == plain.Of(b), full.Of(a) == full.Of(b); same != c.same || withMethods != c.withMethods {
			t.Errorf("%s\n%s\nsame: %t, with methods: %t", c.a, c.b, same, withMethods)
		}
	}
}
