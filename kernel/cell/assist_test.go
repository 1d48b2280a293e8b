package cell_test

import (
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
		items := n.Complete(source, len(source)).Items
		if !slices.ContainsFunc(items, func(item cell.CompletionItem) bool { return item.Text == want }) {
			t.Errorf("%s offers %v", source, items)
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
