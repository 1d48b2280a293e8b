package display

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"hindcast/stdlib/display/bundle"
)

// notebook keeps outputs as a front end does.
type notebook struct {
	outputs []bundle.Bundle
	ids     []string
	updates int
}

func (n *notebook) Publish(b bundle.Bundle, id string) {
	n.outputs, n.ids = append(n.outputs, b), append(n.ids, id)
}

func (n *notebook) Update(b bundle.Bundle, id string) {
	n.outputs[slices.Index(n.ids, id)] = b
	n.updates++
}

func (n *notebook) Clear(bool) { n.outputs, n.ids = nil, nil }

func newCell(t *testing.T) (context.Context, *notebook) {
	n := &notebook{}
	return bundle.WithPublisher(t.Context(), n), n
}

func TestMarkupKeepsItsMediaType(t *testing.T) {
	for _, c := range []struct {
		value           any
		mediaType, want string
	}{
		{Markdown("*a*"), "text/markdown", "*a*"},
		{HTML("<b>a</b>"), "text/html", "<b>a</b>"},
		{SVG("<svg/>"), "image/svg+xml", "<svg/>"},
		{LaTeX(`x^2 \$`), "text/latex", `$$x^2 \$$$`},
		{LaTeX(`where $x$`), "text/latex", `where $x$`},
		{LaTeX(`\begin{align}x\end{align}`), "text/latex", `\begin{align}x\end{align}`},
	} {
		ctx, n := newCell(t)
		if err := Show(ctx, c.value); err != nil || n.outputs[0].Data[c.mediaType] != c.want {
			t.Errorf("%v shows as %v, %v", c.value, n.outputs, err)
		}
	}
}

func TestLiveOutputChangesInPlace(t *testing.T) {
	ctx, n := newCell(t)
	_ = Show(ctx, "gone")
	Clear(ctx)
	output, _ := Live(ctx, 1)
	_ = Show(ctx, 2)
	if err := output.Update(ctx, 3); err != nil || len(n.outputs) != 2 || n.outputs[0].Text() != "3" {
		t.Errorf("got %v, %v", n.outputs, err)
	}
	if new(Output).Update(ctx, 1) == nil {
		t.Error("an output that was never shown was updated")
	}
}

func TestBarUpdatesOncePerPercent(t *testing.T) {
	ctx, n := newCell(t)
	bar, _ := Progress(ctx, "<Fits>", 100_000)
	for range 100_010 {
		bar.Add(1)
	}
	if page := fmt.Sprint(n.outputs[0].Data["text/html"]); n.updates != 100 || !strings.Contains(page, "&lt;Fits&gt; 100%") {
		t.Errorf("%d updates, ending in %s", n.updates, page)
	}
	if _, err := Progress(ctx, "", -1); err == nil {
		t.Error("a negative total is accepted")
	}
}

func TestTableOfStructs(t *testing.T) {
	type speed float64
	type place struct{ Lat float32 }
	type row struct {
		name string
		*place
		time.Time
		Mean speed `table:"Mean speed" unit:"m/s" format:"%.1f"`
		step time.Duration
		Work []int `table:"-"`
		Gaps []int
	}
	day := time.Date(2011, 1, 2, 0, 0, 0, 0, time.UTC)
	made, err := Table([]*row{{"Mast", &place{52.1}, day, 7.26, time.Hour, nil, []int{1, 2}}, nil, {name: "Other", step: time.Second}})
	if err != nil {
		t.Fatal(err)
	}
	want := "name,Lat,Time,Mean speed (m/s),step,Gaps\nMast,52.1,2011-01-02T00:00:00Z,7.26,1h0m0s,[1 2]\n,,,,,\nOther,,,0,1s,[]\n"
	if got := made.CSV(); got != want || !strings.Contains(made.String(), " 7.3 ") {
		t.Errorf("got\n%s\n%s", got, made)
	}
	for _, bad := range []any{nil, 3, []int{1}, []struct{}{{}}} {
		if _, err := Table(bad); err == nil {
			t.Errorf("%#v makes a table", bad)
		}
	}
}
