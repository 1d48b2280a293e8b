package batch

import (
	"maps"
	"strings"
	"testing"

	"hindcast/kernel/batch/ipynb"
	"hindcast/kernel/console"
	"hindcast/stdlib/display/bundle"
)

const declarations = `parameters: site, height, count, quick := "Cabauw", 80.0, 1, false
var small uint8
years, names := []int{2011}, []string{}
step, from := time.Hour, time.Time{}
const sectors, shear = 12, 0.14
method := struct{}{}`

func TestParametersTakeTheTypesThatTheCellDeclares(t *testing.T) {
	author(t, declarations, `fmt.Printf("%s %v %v %v %v %v %q %v %v %v %v", site, height/2, count, quick, small, years, names, step, from, sectors, shear/2)`)
	got := mustRun(t, study, "", "site=007", "height=5", "count=010", "quick=true", "small=255", "years=2011, 2012", `names=["a,b","θ"]`,
		"step=10m", "from=2011-06-30T12:00:00+02:00", "sectors=16", "shear=1")
	if want := `007 2.5 10 true 255 [2011 2012] ["a,b" "θ"] 10m0s 2011-06-30 10:00:00 +0000 UTC 16 0.5`; got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestParameterValuesAreNeverCode(t *testing.T) {
	author(t, declarations, "fmt.Print(site)")
	for _, text := range []string{`"; os.Exit(9); "`, "a\n!exit 9\n%reset", "` + `\\", "a=b", ""} {
		if got := mustRun(t, study, "", "site="+text); got != text {
			t.Errorf("got %q, want %q", got, text)
		}
	}
	for pair, want := range map[string]string{
		"count=1+1": "whole number", "count=1.5": "whole number", "small=256": "fits", "height=math.Pi": "finite number",
		"height=NaN": "finite number", "height=7,5": "point for decimals", "quick=1==1": "true or false", "step=1": "duration",
		"years=1,os.Exit(9)": "item 2", "years=[1": "a list", "from=30/06/2011": "2011-06-30", "method=x": "sets only",
		"stie=x": "it has: count, from, height", "time=1": "no such value",
	} {
		_, err := run(t.Context(), study, "", pair)
		wantError(t, err, 2, want)
	}
}

func TestOverridesAreRecordedKeptAndReplaced(t *testing.T) {
	author(t, declarations, "fmt.Println(site, count)")
	for _, step := range []struct {
		from, parameter, printed string
		recorded                 map[string]string
	}{
		{study, "site=Lelystad", "Lelystad 1\n", map[string]string{"site": "Lelystad"}},
		{out, "", "Lelystad 1\n", map[string]string{"site": "Lelystad"}},
		{out, "count=3", "Cabauw 3\n", map[string]string{"count": "3"}},
	} {
		mustRun(t, step.from, out, strings.Fields(step.parameter)...)
		got := parse(t, out)
		if len(got.Cells) != 3 || got.Cells[2].Outputs[0].Text != step.printed || !maps.Equal(readRecord(got).Parameters, step.recorded) {
			t.Errorf("%+v: got %s", step, read(t, out))
		}
	}
}

func TestValueDerivedInTheParametersCellIsWarnedOf(t *testing.T) {
	author(t, "parameters: first := 2011\nlast := first + 1")
	if got := mustRun(t, study, "", "first=2015"); !strings.Contains(got, "also uses first") {
		t.Errorf("got %q", got)
	}
}

func TestRecorderUpdatesAndClearsAsAFrontEndDoes(t *testing.T) {
	r := &recorder{displays: map[string][]*ipynb.Output{}}
	add := func(kind console.Kind, text, id string) {
		r.add(console.Output{Kind: kind, ID: id, Wait: true, Bundle: bundle.Bundle{Data: ipynb.Object{"text/plain": text}}})
	}
	add(console.Display, "erased", "")
	add(console.Clear, "", "")
	add(console.Display, "begun", "a")
	add(console.Display, "begun", "b")
	add(console.Update, "by its own cell", "a")
	add(console.Clear, "", "") // nothing follows, so it has no effect
	first := r.finishCell(nil)
	add(console.Update, "by a later cell", "b")
	if len(first) != 2 || first[0].Data["text/plain"] != "by its own cell" || first[1].Data["text/plain"] != "by a later cell" {
		t.Errorf("got %+v", first)
	}
}
