package syntax

import (
	"slices"
	"strings"
	"testing"
)

func parse(t *testing.T, text string) []Item {
	t.Helper()
	items, err := NewFiles().ParseCell(&Cell{Name: "In[1]", Text: text})
	if err != nil {
		t.Fatal(err)
	}
	return items
}

func TestDeclarationsAndStatementsMix(t *testing.T) {
	want := []string{
		`declares import "os"`,
		`runs for i := 0; i < 2; i++ { var inner int }`,
		`declares func (r *T) Name() {}`,
		`runs func(x T) (a, b int) { return }(1)`,
		`runs func() T { return 0 }()`,
		`declares func named[T any]() {}`,
		"runs s := `\nfunc quoted() {}`",
		"declares var (\n\ta = 1\n)",
		`runs if x := 1; x > 0 {}`,
	}
	text := "package main\n"
	for _, line := range want {
		_, source, _ := strings.Cut(line, " ")
		text += source + " // a comment\n"
	}
	var got []string
	for _, item := range parse(t, text) {
		got = append(got, map[bool]string{true: "declares ", false: "runs "}[item.Declaration]+strings.TrimSuffix(item.Text(), " // a comment"))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n%s", strings.Join(got, "\n"))
	}
}

func TestPlacesAreThoseOfTheCell(t *testing.T) {
	files := NewFiles()
	items, _ := files.ParseCell(&Cell{Name: "In[7]", Text: "x := 1\r\n\n  func f() {}; f()"})
	for i, want := range []string{"In[7]:1:1", "In[7]:3:3", "In[7]:3:16"} {
		place, _ := files.Place(items[i].Node.Pos())
		if got := files.Set.Position(items[i].Node.Pos()); place.String() != want || got.String() != want {
			t.Errorf("item %d is at %s, and for go/types at %s; want %s", i, place, got, want)
		}
	}
}

func TestMentionsFollowGosScopes(t *testing.T) {
	for source, want := range map[string]string{
		`x := x + y`:                                           "x y",
		`{ a := a; _ = a; b.a() }`:                             "a b",
		`for i, v := range v { use(i, v) }`:                    "v use",
		`if n := n; n > 0 { m := n } else { _ = m }`:           "n m",
		`switch v := v.(type) { case T: _ = v }`:               "v T",
		`func f(T T) (r R) { return T + r + f }`:               "T R f",
		`func (b Box[K]) Get(k K) V { return b }`:              "Box V",
		`type List[E Limit] struct { next *List[E]; E }`:       "Limit List",
		`{ type T struct{ t *T }; var u = u; l: goto l }`:      "u",
		`_ = P{key: value, f(x): 1}`:                           "P key value f x",
		`select { case v := <-c: _ = v; case c <- v: }`:        "c c v",
		`_ = func(a A) { for a = range b { _ = a } }`:          "A b",
		`_ = interface{ Name(name string) fmt.Stringer }(nil)`: "string fmt nil",
	} {
		var names []string
		for _, m := range Mentions(parse(t, source)[0].Node) {
			names = append(names, m.Ident.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s mentions %q, want %q", source, got, want)
		}
	}
}

func FuzzParseCell(f *testing.F) {
	for _, seed := range []string{"x := 1\nfunc f() {}", "l: var x int", "}func g(){", "func (", "/*line :9*/ x", "\ufeffimport (\"os\"; . \"io\")"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		Unfinished(text)
		items, err := NewFiles().ParseCell(&Cell{Text: text})
		for _, item := range items {
			Mentions(item.Node)
			if item.Offset > item.End || item.End > len(text) {
				t.Errorf("an item spans %d to %d", item.Offset, item.End)
			}
		}
		if err != nil && err.Error() == "" {
			t.Error("the error says nothing")
		}
	})
}
