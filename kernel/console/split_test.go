package console

import (
	"context"
	"slices"
	"strings"
	"testing"

	"hindcast/kernel/cell"
)

func isDone(name string) bool { return name == "done" }

var plainGo = []string{
	"s := `\n%who\n!ls\n?x\n`",
	"/*\n%who\n*/ x",
	"x := 7 +\n8 %\n3",
	"ok := a &&\n\t!ls",
	"ok := a && // why\n\n!ls",
	"f(\n!ls,\n)",
	"if a {\n!ls\n}",
	"x := []bool{\n!ls}",
	"!done", "!done && x", "!math.IsNaN(x)", "!(a || b)", "!seen[k]", "!model.Valid",
	"ok := true\n!ok",
	"!slices.ContainsFunc(xs, func(x int) bool {\nreturn x > 0\n})",
	"x // really?",
	"a; %who",
}

func TestGoIsNeverTakenForAMagic(t *testing.T) {
	for _, source := range plainGo {
		if steps := split(source, isDone); len(steps) != 1 || steps[0].padded() != source || steps[0].magic != "" {
			t.Errorf("%q became %+v", source, steps)
		}
	}
}

var withMagics = map[string][]string{
	"%who":                              {"%who|"},
	"  %cd  my data \r\nx":              {"%cd|my data", "\nx"},
	"a := 1 // it's `\n!echo it's `\nb": {"a := 1 // it's `\n", "!|echo it's `", "\n\nb"},
	"!pwd\n!ls -l\n! done\n!false":      {"!|pwd", "!|ls -l", "!|done", "!|false"},
	"?mcp.Study\nsite.Years?\n??x":      {"?|mcp.Study", "?|site.Years", "?|x"},
	"%time f(\n1)\ng()":                 {"%time|f(", "      f(\n1)\n", "\n\ng()"},
	"%%time\nf()\ng()":                  {"%time|", "      \nf()\ng()"},
	"%time !sleep 1":                    {"%time|!sleep 1", "!|sleep 1"},
	"s := `\n%a`\n%who":                 {"s := `\n%a`\n", "%who|"},
	"// note\n%who":                     {"%who|"},
}

func TestMagicsAreCutOutAndGoKeepsItsLinesAndColumns(t *testing.T) {
	for source, want := range withMagics {
		var got []string
		for _, s := range split(source, isDone) {
			if s.magic == "" {
				got = append(got, s.padded())
			} else {
				got = append(got, s.magic+"|"+s.argument)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q:\n got %q\nwant %q", source, got, want)
		}
	}
}

func TestEditorHelpSeesPastMagics(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "helpers.go", "")
	b := newBench(t, nil, func(context.Context, cell.Streams) error { return nil })
	for source, want := range map[string]string{
		"%wh": "%who", "%load hel": "%load helpers.go", "!cat ./he": "!cat ./helpers.go",
		"!echo θ\nsi": "!echo θ\nsi!", "?si": "?si!", "%time si": "%time si!",
	} {
		found := b.Complete(source, len(source))
		if len(found.Items) != 1 || source[:found.Start]+found.Items[0].Text != want {
			t.Errorf("%q: got %+v", source, found)
		}
	}
	if text, _ := b.Inspect(t.Context(), "%load x", 3); !strings.Contains(text, "file of helpers") {
		t.Errorf("got %q", text)
	}
}

func FuzzSplit(f *testing.F) {
	for _, source := range plainGo {
		f.Add(source)
	}
	for source := range withMagics {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		steps, end := split(source, isDone), 0
		for _, s := range steps {
			if s.start < end || s.end < s.start {
				t.Fatalf("steps overlap: %+v", steps)
			}
			end = s.end
			if strings.Count(s.padded(), "\n") != strings.Count(source[:s.end], "\n") {
				t.Errorf("%+v lost its lines", s)
			}
		}
		if len(onlyGo(source, steps)) != len(source) {
			t.Error("offsets moved")
		}
	})
}
