package cell_test

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/traefik/yaegi/interp"
)

// tenLines is a typical cell. Each %[1]d makes a run differ from the one before.
const tenLines = `type fit%[1]d struct{ slope, offset float64 }
func predict%[1]d(f fit%[1]d, v float64) float64 { return f.slope*v + f.offset }
speeds := []float64{3, 5, 8, %[1]d}
cutoff := strconv.ParseFloat("2.5", 64)
total := 0.0
for _, v := range speeds {
	total += predict%[1]d(fit%[1]d{1.1, 0.2}, math.Max(v, cutoff))
}
label := func(mean float64) string { return fmt.Sprintf("%%.2f m/s in run %[1]d", mean) }
label(total / float64(len(speeds)))`

// BenchmarkTenLineCell times all that a cell costs, and its front end alone: parsing, checking and lowering.
func BenchmarkTenLineCell(b *testing.B) {
	for _, earlier := range []int{1, 1000} {
		measure := func(part string, submit func(n *notebook, source string)) {
			b.Run(fmt.Sprint(part, "-after-", earlier), func(b *testing.B) {
				n := newNotebook(b)
				for range earlier {
					n.mustRun(fmt.Sprintf(tenLines, n.count))
				}
				for b.Loop() {
					submit(n, fmt.Sprintf(tenLines, n.count))
				}
			})
		}
		measure("whole", func(n *notebook, source string) { n.mustRun(source) })
		measure("front-end", func(n *notebook, source string) {
			if err := n.Check(n.nextName(), source); err != nil {
				n.t.Fatal(err)
			}
		})
	}
}

// loops each leave their answer in total.
var loops = []struct{ name, declarations, statements string }{
	{"arithmetic", "", `total := 0.0
		for i := 0; i < 1000000; i++ { x := float64(i); total += x*x/(x+1) }`},
	{"range", "", `v := make([]float64, 1000)
		for i := range v { v[i] = float64(i % 25) }
		total := 0.0
		for k := 0; k < 1000; k++ { for _, x := range v { if x > 3 { total += x*x*x } } }`},
	{"index", "", `v, w := make([]float64, 1000), make([]float64, 1000)
		for i := range v { v[i] = float64(i) }
		total := 0.0
		for k := 0; k < 1000; k++ { for i := 1; i < len(v); i++ { w[i] = v[i] - v[i-1]; total += w[i] } }`},
	{"library", "", `total := 0.0
		for i := 0; i < 500000; i++ { total += math.Sqrt(float64(i)) }`},
	{"calls", "func cube(v float64) float64 { return v * v * v }", `total := 0.0
		for i := 0; i < 200000; i++ { total += cube(float64(i % 25)) }`},
	{"recursion", "func fib(n int) int { if n < 2 { return n }; return fib(n-1) + fib(n-2) }", `total := float64(fib(24))`},
}

// BenchmarkLoop runs each loop as a cell and in raw yaegi by turns, and reports the ratio of their best times.
func BenchmarkLoop(b *testing.B) {
	for _, loop := range loops {
		b.Run(loop.name, func(b *testing.B) {
			n := newNotebook(b)
			ours, raw := time.Hour, time.Hour
			for b.Loop() {
				start := time.Now()
				got := n.mustRun(loop.declarations + "\n" + loop.statements + "\ntotal").Values[0]
				ours = min(ours, time.Since(start))

				start = time.Now()
				want := inRawYaegi(b, loop.declarations+"\nfunc run() float64 {"+loop.statements+"\nreturn total }")
				raw = min(raw, time.Since(start))
				if got != want {
					b.Fatalf("the cell gives %v, and yaegi %v", got, want)
				}
			}
			b.ReportMetric(ours.Seconds()*1000, "ms")
			b.ReportMetric(float64(ours)/float64(raw), "×yaegi")
		})
	}
}

func inRawYaegi(b *testing.B, declarations string) any {
	interpreter := interp.New(interp.Options{})
	err := interpreter.Use(interp.Exports{"math/math": library.Symbols("math")})
	var result reflect.Value
	for _, source := range []string{`import "math"`, declarations, "run()"} {
		if err == nil {
			result, err = interpreter.Eval(source)
		}
	}
	if err != nil {
		b.Fatal(err)
	}
	return result.Interface()
}
