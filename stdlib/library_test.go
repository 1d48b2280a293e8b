package stdlib

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"
)

func mustImport(t testing.TB, library *Library, path string) *types.Package {
	t.Helper()
	pkg, err := library.Import(path)
	if err != nil {
		t.Fatal(err)
	}
	return pkg
}

func isGeneric(object types.Object) bool {
	signature, ok := object.Type().(*types.Signature)
	return ok && signature.TypeParams().Len() > 0
}

func TestEveryPackageHasTypesSymbolsAndDocs(t *testing.T) {
	library := New()
	for _, path := range library.Paths() {
		scope, symbols := mustImport(t, library, path).Scope(), library.Symbols(path)
		if library.Doc(path, "") == "" {
			t.Errorf("%s has no doc comment", path)
		}
		for _, name := range scope.Names() {
			object, value := scope.Lookup(name), symbols[name]
			if !object.Exported() || isGeneric(object) {
				continue
			}
			fits := true
			switch object.(type) {
			case *types.Func:
				fits = value.Kind() == reflect.Func && value.Type().NumIn() == object.Type().(*types.Signature).Params().Len()
			case *types.Var:
				fits = value.CanSet()
			case *types.TypeName:
				fits = !value.IsValid() || value.Kind() == reflect.Pointer && value.IsNil()
			}
			if !fits {
				t.Errorf("%v has the symbol %v", object, value)
			}
		}
	}
}

func TestPackagesShareOneUniverse(t *testing.T) {
	library := New()
	parameter := mustImport(t, library, "fmt").Scope().Lookup("Fprint").(*types.Func).Signature().Params().At(0)
	io := mustImport(t, library, "io")
	if parameter.Type() != io.Scope().Lookup("Writer").Type() || io != mustImport(t, library, "io") {
		t.Error("io.Writer has two identities")
	}
	if _, err := library.Import("unsafe"); err == nil || library.Symbols("unsafe") != nil {
		t.Error("unsafe can be imported")
	}
}

func TestPreloadedNamesArePackageNames(t *testing.T) {
	library := New()
	for name, path := range library.Preloaded() {
		if got := mustImport(t, library, path).Name(); got != name {
			t.Errorf("%s is preloaded as %s", got, name)
		}
	}
	if got := library.Preloaded()["rand"]; got != "math/rand/v2" {
		t.Errorf("rand is %s", got)
	}
}

func TestConstantsHaveThisPlatformsValues(t *testing.T) {
	library := New()
	for _, c := range []struct {
		path, name, kind string
		want             constant.Value
	}{
		{"os", "O_APPEND", "int", constant.MakeInt64(int64(os.O_APPEND))},
		{"os", "DevNull", "untyped string", constant.MakeString(os.DevNull)},
		{"path/filepath", "Separator", "untyped rune", constant.MakeInt64(filepath.Separator)},
		{"runtime", "GOOS", "string", constant.MakeString(runtime.GOOS)},
		{"runtime", "GOARCH", "string", constant.MakeString(runtime.GOARCH)},
	} {
		got := mustImport(t, library, c.path).Scope().Lookup(c.name).(*types.Const)
		if got.Type().String() != c.kind || constant.Compare(got.Val(), token.NEQ, c.want) {
			t.Errorf("%v is %v, want %s %v", got, got.Val(), c.kind, c.want)
		}
	}
}

func TestDocs(t *testing.T) {
	library := New()
	for _, c := range [][3]string{
		{"math", "", "Package math"},
		{"math", "Sqrt", "square root"},
		{"math", "Pi", "A000796"},
		{"time", "Time.Add", "t+d"},
		{"sort", "Interface.Len", "number of elements"},
		{"encoding/csv", "Reader.Comma", "delimiter"},
		{"hindcast/mcp/table", "Column.Unit", "m/s"},
	} {
		if got := library.Doc(c[0], c[1]); !strings.Contains(got, c[2]) {
			t.Errorf("%s %s: %q lacks %q", c[0], c[1], got, c[2])
		}
	}
}

func TestGenericSourcesHaveTheStandardSignatures(t *testing.T) {
	library := New()
	for _, path := range []string{"cmp", "errors", "iter", "maps", "math/rand/v2", "reflect", "slices", "sync"} {
		files := token.NewFileSet()
		file, err := parser.ParseFile(files, path, library.GenericSource(path), 0)
		if err != nil {
			t.Fatal(err)
		}
		ours, err := (&types.Config{Importer: library}).Check("equivalent", files, []*ast.File{file}, nil)
		if err != nil {
			t.Fatal(err)
		}
		standard := mustImport(t, library, path).Scope()
		for _, name := range standard.Names() {
			want, got := standard.Lookup(name), ours.Scope().Lookup(name)
			if want.Exported() && isGeneric(want) && (got == nil || !sameSignature(got.Type(), want.Type())) {
				t.Errorf("got %v, want %v", got, want)
			}
		}
	}
	if source := library.GenericSource("math/rand"); source != "" {
		t.Errorf("math/rand has generic source:\n%s", source)
	}
}

// sameSignature lets an unexported constraint be spelt out.
func sameSignature(a, b types.Type) bool {
	return types.Identical(a, b) || strings.Contains(b.String(), "intType") && strings.HasSuffix(a.String(), "](n Int) Int")
}

func BenchmarkFirstImports(b *testing.B) {
	for b.Loop() {
		library := New()
		for _, path := range []string{"fmt", "math", "hindcast/mcp"} {
			mustImport(b, library, path)
			library.Symbols(path)
		}
	}
}
