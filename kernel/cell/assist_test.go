package cell_test

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hindcast/kernel/cell"
)

func TestCompleteAfterAFitThatOmitsContextAndError(t *testing.T) {
	n := newNotebook(t)
	n.mustRun("var site *met.Series\nstudy := mcp.Study{}")
	for source, want := range map[string]string{
		"study.Fit(mcp.Linear{}).Evaluate(site).RM": "RMSE",
		"study.Fit(mcp.Sectors{N: 12, Meth":         "Method",
		`metio.Load("mast.csv").Years(1, 2).Elev`:   "Elevation",
	} {
		if completion := n.Complete(source, len(source)); !offers(completion, want) {
			t.Errorf("%s offers %v", source, completion.Items)
		}
	}
}

func TestInspectShowsCurrentValuesAndChangesNothing(t *testing.T) {
	n := newNotebook(t)
	n.mustRun(`
type knots float64
func (k knots) String() string { return fmt.Sprint(float64(k), " kn") }
type endless int
func (e endless) String() string { return e.String() }
type gust struct { peak knots; next *gust }
g, many, loop := gust{peak: 3}, make([]int, 1e6), endless(1)`)
	n.mustRun("g.peak++")
	for source, ending := range map[string]string{
		"g.peak":            "Value:\n4 kn",
		"g.next":            "Value:\n<nil>",
		"g.next.peak":       "field peak knots",
		"g.peak.String":     "func (knots) String() string",
		"many":              "(999900 more) 0 0 0 0 0]",
		"loop":              "var loop endless",
		"g := \"other\"\ng": "var g string",
	} {
		if text, _ := n.Inspect(t.Context(), source, len(source)); !strings.HasSuffix(text, ending) {
			t.Errorf("%q gives %q, want it to end in %q", source, text, ending)
		}
	}
	if got := n.mustRun("float64(g.peak)").Values; got[0] != 4.0 {
		t.Errorf("afterwards the value is %v", got)
	}
}

// Each cell of the cases is cut off after each dot, as if it were being typed.
func TestCompleteOffersWhatTheCasesGoOnToType(t *testing.T) {
	paths, err := filepath.Glob("testdata/go/*.txtar")
	if err != nil || paths == nil {
		t.Fatalf("no cases: %v", err)
	}
	selector := regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|//.*|[\w)\]}]\.([A-Za-z]\w*)`)
	for _, path := range paths {
		n := newNotebook(t)
		for _, sections := range readCase(t, path) {
			source := sections["cell"]
			for _, match := range selector.FindAllStringSubmatchIndex(source, -1) {
				if start, end := match[2], match[3]; start >= 0 {
					typed := source[:start]
					if !offers(n.Complete(typed, start), source[start:end]) {
						t.Errorf("%s: no %s after\n%s", path, source[start:end], typed)
					}
				}
			}
			if err := n.Check("In[1]", source); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func offers(completion cell.Completion, text string) bool {
	return slices.ContainsFunc(completion.Items, func(item cell.CompletionItem) bool { return item.Text == text })
}
