package console

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"hindcast/kernel/cell"
	"hindcast/kernel/internal/testsession"
	"hindcast/stdlib/display/bundle"
)

type body = func(context.Context, cell.Streams) error

type bench struct {
	*Console
	emitted chan Output
}

// newBench returns a console whose cell "run" does run. It is a batch one if log is set.
func newBench(t *testing.T, log io.Writer, run body) *bench {
	b := &bench{emitted: make(chan Output, 10_000)}
	options := Options{Log: log, Emit: func(o Output) { b.emitted <- o }}
	if run != nil {
		options.NewSession = func(streams cell.Streams) Session {
			return testsession.Session{Cells: testsession.Cells{"run": run}, Streams: streams}
		}
	}
	var err error
	if b.Console, err = New(options); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(b.Close)
	return b
}

// run returns a cell's outcome and its outputs, one string each.
func (b *bench) run(source string) (outcome Outcome, outputs []string) {
	outcome = b.Execute(context.Background(), Cell{Name: "In[1]", Source: source})
	for len(b.emitted) > 0 {
		o := <-b.emitted
		if o.Kind == Stream {
			outputs = append(outputs, o.Name+" "+o.Text)
		} else {
			outputs = append(outputs, strings.TrimSpace(string(o.Kind)+" "+o.Bundle.Text()))
		}
	}
	return outcome, outputs
}

func joined(outputs []string, stream string) string {
	var text strings.Builder
	for _, output := range outputs {
		if rest, ok := strings.CutPrefix(output, stream+" "); ok {
			text.WriteString(rest)
		}
	}
	return text.String()
}

func shown(text any) bundle.Bundle {
	return bundle.Bundle{Data: map[string]any{"text/plain": fmt.Sprint(text)}}
}

func TestTextComesBeforeTheDisplayThatFollowsIt(t *testing.T) {
	for _, log := range []io.Writer{nil, io.Discard} {
		var want []string
		_, got := newBench(t, log, func(ctx context.Context, s cell.Streams) error {
			for i := range 200 {
				fmt.Fprint(s.Stdout, i%10)
				bundle.PublisherOf(ctx).Publish(shown(i), "")
				want = append(want, fmt.Sprint("stdout ", i%10), fmt.Sprint("display_data ", i))
			}
			return nil
		}).run("run")
		if !slices.Equal(got, want) {
			t.Errorf("got %q", got)
		}
	}
}

func TestBatchOutputDoesNotDependOnTiming(t *testing.T) {
	_, got := newBench(t, io.Discard, func(_ context.Context, s cell.Streams) error {
		for range 20_000 {
			io.WriteString(s.Stderr, "e")
			io.WriteString(s.Stdout, "o")
		}
		return nil
	}).run("run")
	if want := []string{"stdout " + strings.Repeat("o", 20_000), "stderr " + strings.Repeat("e", 20_000)}; !slices.Equal(got, want) {
		t.Errorf("got %d outputs: %.40q", len(got), got)
	}
}

func TestLiveTextArrivesWhileTheCellRunsInWholeCharacters(t *testing.T) {
	var b *bench
	b = newBench(t, nil, func(_ context.Context, s cell.Streams) error {
		io.WriteString(s.Stdout, "θ 🌬"[:5])
		if first := <-b.emitted; first.Text != "θ " {
			t.Errorf("first came %q", first.Text)
		}
		io.WriteString(s.Stdout, "θ 🌬"[5:]+"\xff\xf0")
		return nil
	})
	if _, got := b.run("run"); joined(got, "stdout") != "🌬\xff\xf0" {
		t.Errorf("then came %q", got)
	}
}

func TestFloodIsBatchedAndCutAndKeepsItsEnd(t *testing.T) {
	const line, count = "θθθθθθθθθθ\n", 100_000
	b := newBench(t, nil, func(_ context.Context, s cell.Streams) error {
		for range count {
			io.WriteString(s.Stdout, line)
		}
		io.WriteString(s.Stdout, "the answer\n")
		io.WriteString(s.Stderr, "a warning\n")
		return nil
	})
	for range 2 { // each cell has its own allowance
		_, got := b.run("run")
		stdout, stderr := joined(got, "stdout"), joined(got, "stderr")
		if len(got) > count/100 || slices.ContainsFunc(got, func(s string) bool { return !utf8.ValidString(s) }) {
			t.Errorf("%d outputs, or a split character", len(got))
		}
		if len(stdout) < maxTextBytes-3 || len(stdout) > maxTextBytes+tailBytes || !strings.HasSuffix(stdout, line+"the answer\n") {
			t.Errorf("%d bytes that end in %q", len(stdout), stdout[len(stdout)-40:])
		}
		missing := count*len(line) + len("the answer\n") - len(stdout)
		for _, want := range []string{"cut at 1 MB", fmt.Sprintf("[%d bytes of stdout", missing), "a warning"} {
			if !strings.Contains(stderr, want) {
				t.Errorf("stderr %q lacks %q", stderr, want)
			}
		}
	}
}

func TestFloodOfDisplaysIsCut(t *testing.T) {
	_, got := newBench(t, nil, func(ctx context.Context, _ cell.Streams) error {
		for i := range maxDisplays + 7 {
			bundle.PublisherOf(ctx).Publish(shown(i), "")
		}
		return nil
	}).run("run")
	if len(got) != maxDisplays+1 || !strings.Contains(got[maxDisplays], "7 displays were left out") {
		t.Errorf("%d outputs, the last %q", len(got), got[len(got)-1])
	}
}

func TestFastUpdatesAndAnimationsAreThinnedToTheirLastState(t *testing.T) {
	const count = 5000
	for last, step := range map[string]func(bundle.Publisher, int){
		"update_display_data 4999": func(p bundle.Publisher, i int) { p.Update(shown(i), "id") },
		"display_data 4999":        func(p bundle.Publisher, i int) { p.Publish(shown(i), ""); p.Clear(true) },
	} {
		_, got := newBench(t, nil, func(ctx context.Context, _ cell.Streams) error {
			for i := range count {
				step(bundle.PublisherOf(ctx), i)
			}
			return nil
		}).run("run")
		if len(got) > count/2 || !slices.Contains(got, last) {
			t.Errorf("%d outputs, want few and %q", len(got), last)
		}
	}
}

func TestMarkerIsFoundWhereverAReadEnds(t *testing.T) {
	delivered := make(chan string, 100)
	p, err := newPipe(func(data []byte) { delivered <- string(data) })
	if err != nil {
		t.Fatal(err)
	}
	defer p.close()
	for cut := range p.marker {
		p.writer.Write(append([]byte("a"), p.marker[:cut]...))
		first := <-delivered
		p.writer.Write(p.marker[cut:])
		<-p.reached
		if first != "a" || len(delivered) > 0 {
			t.Fatalf("cut at %d: got %q and %d more", cut, first, len(delivered))
		}
	}
}

func TestClosingStdoutDoesNotSilenceLaterCells(t *testing.T) {
	b := newBench(t, nil, func(_ context.Context, s cell.Streams) error {
		io.WriteString(s.Stdout, "heard")
		return s.Stdout.Close()
	})
	for range 3 {
		if outcome, got := b.run("run"); outcome.Err != nil || !slices.Equal(got, []string{"stdout heard"}) {
			t.Fatalf("got %q, %v", got, outcome.Err)
		}
	}
}

func TestStdinAsksLineByLineAfterShowingThePrompt(t *testing.T) {
	var lines []string
	b := newBench(t, nil, func(_ context.Context, s cell.Streams) error {
		io.WriteString(s.Stdout, "Height? ")
		input := bufio.NewScanner(s.Stdin)
		for input.Scan() {
			lines = append(lines, input.Text())
		}
		return input.Err()
	})
	typed := []string{"80", "", "θ", endOfInput}
	outcome := b.Execute(t.Context(), Cell{Source: "run", Input: func(context.Context) (line string, _ error) {
		if len(b.emitted) == 0 {
			t.Error("asked before the prompt was shown")
		}
		line, typed = typed[0], typed[1:]
		return line, nil
	}})
	if outcome.Err != nil || !slices.Equal(lines, []string{"80", "", "θ"}) {
		t.Errorf("read %q, %v", lines, outcome.Err)
	}
	if outcome, _ := b.run("run"); outcome.Err == nil || !strings.Contains(outcome.Err.Message, "not available") {
		t.Errorf("with nobody to ask: %v", outcome.Err)
	}
}
