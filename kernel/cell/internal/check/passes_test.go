package check

import (
	"fmt"
	"go/ast"
	"go/printer"
	"go/token"
	"maps"
	"slices"
	"strings"
	"testing"

	"hindcast/kernel/cell/internal/syntax"
	"hindcast/stdlib"
)

var library = stdlib.New()

// checkCells checks cells as if each had run, and returns the last one's unit.
func checkCells(t *testing.T, cells ...string) (unit *Unit) {
	t.Helper()
	scope := NewScope(library)
	for i, text := range cells {
		var err error
		if unit, err = scope.Check(&syntax.Cell{Name: fmt.Sprint("In", i), Text: text}); err != nil {
			t.Fatal(err)
		}
		scope.Commit(unit)
		for _, v := range unit.Variables() {
			scope.Declare(unit, v)
		}
	}
	return unit
}

// statements returns the cell's function on one line, without the marks on packages.
func statements(unit *Unit) string {
	var text strings.Builder
	_ = printer.Fprint(&text, token.NewFileSet(), unit.File.Decls[len(unit.File.Decls)-1].(*ast.FuncDecl).Body.List)
	return strings.NewReplacer("{ ", "{", " }", "}", mark+"pkg", "", intrinsicsName+".", "").Replace(strings.Join(strings.Fields(text.String()), " "))
}

func TestEachRewrite(t *testing.T) {
	const fit = `import "context"; func fit(context.Context, ...int) (int, error) { return 0, nil }`
	for name, c := range map[string]struct{ earlier, cell, want string }{
		"variables: a new one reads the old": {"x := 1", "x := x + 1", "{x·2 = x·1 + 1}"},
		"variables: := shares within a cell": {"", "a := 1; a, b := 2, 3", "{a·1 = 1} {a·1, b·2 = 2, 3}"},
		"variables: var goes in Go's order":  {"", "var a = b; var b = 1", "{} {b·2 = 1 a·1 = b·2}"},
		"variables: var without a value":     {"", "var a int", "{a·1 = Zero(&a·1)}"},
		"bind: a field is no variable":       {"type T struct{ K int }; K := 1", "_, _ = T{K: K}, map[int]int{K: 0}", "_, _ = T{K: K·1}, map[int]int{K·1: 0}"},
		"statements: init, then main":        {"", "func main() {}; func init() {}", "init·1() main()"},
		"contexts":                           {fit, "_, _ = fit(); _, _ = fit(nil)", "_, _ = fit(Context()) _, _ = fit(nil)"},
		"results: refused by Go":             {fit, "_ = fit(nil) + 1", "_ = Must1(fit(nil)) + 1"},
		"results: taken by Go":               {fit, "fmt.Println(fit(nil)); _ = 0", "fmt.Println(fit(nil)) _ = 0"},
		"results: discarded":                 {fit, "fit(nil); _ = 0", "Warn1(fit(nil)) _ = 0"},
		"final: a value":                     {fit, "fit()", "Show(Must1(fit(Context())))"},
		"final: a byte count":                {"", "fmt.Println()", "Must1(fmt.Println())"},
		"fields":                             {"type T struct{ a, b int }", "_ = T{1, 2}", "_ = T{a: 1, b: 2}"},
		"quirks":                             {"p := new(int)", "_ = &*p", "_ = NonNil(p·1)"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := statements(checkCells(t, c.earlier, c.cell)); got != c.want {
				t.Errorf("got  %s\nwant %s", got, c.want)
			}
		})
	}
}

func TestOnlyWhatAChangeReachesIsCheckedAgain(t *testing.T) {
	const earlier = `const n = 2
		type Row [n]int
		func (r Row) Sum() int { return r[0] }
		func first(r Row) int { return r[0] * scale }
		func caller() int { return first(row) }
		func outer() int { return caller() }
		row, scale := Row{}, 1`
	for cell, want := range map[string]string{
		"const n = 2":                          "",
		"scale := 5":                           "",
		"scale := 5.0":                         "first",
		"func caller() int { return 0 }":       "caller",
		"func caller() (n int) { return 0 }":   "caller outer",
		"func (r Row) Sum() int { return -1 }": "Row Row.Sum caller first row",
		"const n = 3":                          "Row Row.Sum caller first n",
	} {
		checked := slices.Sorted(maps.Keys(checkCells(t, earlier, cell).plan.checked))
		if got := strings.Join(checked, " "); got != want {
			t.Errorf("%s: checked %q, want %q", cell, got, want)
		}
	}
}

func TestSuggestion(t *testing.T) {
	names := []string{"speed", "speeds", "Mean", "x"}
	for typed, want := range map[string]string{"sped": "speed", "spedes": "speeds", "mean": "Mean", "y": "", "height": ""} {
		if got := suggestion(typed, names); got != "" && got != " (did you mean "+want+"?)" || got == "" && want != "" {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
