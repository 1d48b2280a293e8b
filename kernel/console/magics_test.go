package console

import (
	"context"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// want runs source, and matches its outputs, result and error, each on a line, with a pattern.
func (b *bench) want(t *testing.T, source, pattern string) {
	t.Helper()
	outcome, outputs := b.run(source)
	got := joined(outputs, "stdout") + joined(outputs, "stderr")
	if outcome.Result != nil {
		got += "result " + outcome.Result.Text()
	}
	if outcome.Err != nil {
		got += strings.Join(Traceback(outcome.Err), "\n")
	}
	if !regexp.MustCompile(`(?s)^` + pattern + `$`).MatchString(got) {
		t.Errorf("%q gave %q, want %q", source, got, pattern)
	}
}

func TestWhoAndReset(t *testing.T) {
	b := newBench(t, nil, nil)
	b.want(t, "speeds := []float64{1}\nfunc twice(x int) int { return 2 * x }\n%who", `speeds +\w+ +\[\]float64\ntwice .*`)
	b.want(t, "%reset\n%who\nfmt.Println(\"still heard\")", "Nothing is declared yet.\nstill heard\n")
	b.want(t, "speeds", `.*undefined: speeds.*`)
}

func TestHelpListsEveryMagic(t *testing.T) {
	newBench(t, nil, nil).want(t, "%help", `.*%who.*%reset.*%time.*%cd.*%env.*%load.*!command.*\?name.*`)
}

func TestUnknownMagicRunsNothing(t *testing.T) {
	newBench(t, nil, nil).want(t, "fmt.Println(1)\n%matplotlib inline", `compile error: In\[1\]:2: unknown magic %matplotlib; %help lists them`)
}

func TestErrorsKeepTheirPlaceAfterMagics(t *testing.T) {
	b := newBench(t, nil, nil)
	b.want(t, "%reset\n\n%reset\nvar n int = missing", `.*In\[1\]:4:13: undefined: missing.*`)
	b.want(t, "%time n := missing", `.*In\[1\]:1:12: undefined: missing.*`)
}

func TestTimeReportsAndKeepsTheValue(t *testing.T) {
	b := newBench(t, nil, nil)
	b.want(t, "%time x := 20\nx + 1", `Wall time: [\d.]+[µm]?s\nresult 21`)
	b.want(t, "%time\nx++\nx * 2", `Wall time: \S+\nresult 42`)

	var log strings.Builder
	newBench(t, &log, nil).want(t, "%time 6 * 7", "result 42")
	if log.Len() == 0 || WithoutTimings(log.String()) != "" {
		t.Errorf("a batch run logged %q", log.String())
	}
}

func TestCdAndLoad(t *testing.T) {
	t.Chdir(t.TempDir())
	os.Mkdir("my data", 0o755)
	write(t, "my data/helpers.go", "\ufeffpackage main\r\n\r\nfunc knots(v float64) float64 { return v * 3600 / 1852 }\r\n")
	write(t, "my data/broken.go", "package main\n\nvar x int = \"\"\n")
	b := newBench(t, nil, nil)
	b.want(t, "%cd \"my data\"\n%load helpers.go\n%cd\nknots(1852)", `.*my data\nresult 3600`)
	b.want(t, "%load broken.go", `.*broken.go:3:13: .*`)
	b.want(t, "%cd -\n%load helpers.go", `error: In\[1\]:2: cannot read helpers.go: .*`)
	b.want(t, "%cd nowhere", `error: .*nowhere.*`)
}

func TestSourceFilesAsEditorsSaveThem(t *testing.T) {
	for _, saved := range []string{"//\nx", "\ufeff//\nx", "//\rx", "#!\nx", "\xff\xfe/\x00/\x00\n\x00x\x00"} {
		if got := DecodeSource([]byte(saved)); got != "//\nx" {
			t.Errorf("%q became %q", saved, got)
		}
	}
}

func TestEnv(t *testing.T) {
	t.Setenv("SITE", "")
	t.Setenv("SITE_API_TOKEN", "made-up")
	b := newBench(t, nil, nil)
	b.want(t, "%env SITE=De Bilt=260\n%env SITE\nlen(os.Getenv(\"SITE\"))", "De Bilt=260\nresult 11")
	b.want(t, "%env SITE Cabauw\n%env", `.*SITE=Cabauw\n.*SITE_API_TOKEN=<hidden>\n.*`)
	b.want(t, "%env NO_SUCH_NAME", `error: .*no variable NO_SUCH_NAME`)
}

func TestQuestionMarkExplainsAName(t *testing.T) {
	b := newBench(t, nil, nil)
	b.want(t, "?math.Sqrt", `.*Sqrt\(x float64\) float64.*square root.*`)
	b.want(t, "?nonesuch", `error: .*nothing is known about nonesuch`)
}

func TestSeveralValuesShareALine(t *testing.T) {
	newBench(t, nil, nil).want(t, "math.Modf(2.5)", "result 2 0.5")
}

func TestShellCommands(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("these commands are for sh")
	}
	b := newBench(t, nil, nil)
	b.want(t, "fmt.Println(1)\n!echo 2; echo 4 >&2\nfmt.Println(3)", "1\n2\n3\n4\n")
	b.want(t, "!exit 3\nfmt.Println(1)", `error: In\[1\]:1: !exit 3: exit status 3`)
	b.want(t, "ok := false", "")
	b.want(t, "!ok", "result true")

	ctx, interrupt := context.WithCancel(t.Context())
	go func() { <-b.emitted; interrupt() }()
	if outcome := b.Execute(ctx, Cell{Source: "!echo begun; sleep 600"}); outcome.Err == nil || outcome.Err.Kind != "interrupted" {
		t.Errorf("got %v", outcome.Err)
	}
}
