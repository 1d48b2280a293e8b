package symbols

import (
	"go/token"
	"go/types"
	"testing"
)

func TestTheCheckerFoldsAnotherPlatformsConstants(t *testing.T) {
	files := token.NewFileSet()
	os, err := ReadTypes(files, map[string]*types.Package{}, "os")
	if err != nil {
		t.Fatal(err)
	}
	setConstants(os, map[string]any{"PathSeparator": '\\', "DevNull": "NUL", "O_APPEND": 8})
	user := types.NewPackage("main", "main")
	user.Scope().Insert(types.NewPkgName(token.NoPos, user, "os", os))
	got, err := types.Eval(files, user, token.NoPos, `string(os.PathSeparator) + os.DevNull == "\\NUL" && os.O_APPEND|os.O_WRONLY == 9`)
	if err != nil || got.Value.String() != "true" {
		t.Errorf("got %v, %v", got.Value, err)
	}
}
