package main

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"runtime/pprof"
	"slices"
	"strings"
	"time"
)

// cost is the median time of some work, and the peak resident memory of its process.
type cost struct {
	Seconds   float64 `json:"seconds"`
	Megabytes float64 `json:"megabytes"` // 0 where there is no /proc to tell
}

func (c cost) duration() string {
	if c.Seconds < 0.9995 {
		return fmt.Sprintf("%.3g ms", 1000*c.Seconds)
	}
	return fmt.Sprintf("%.3g s", c.Seconds)
}

// A job is data that are ready, and the work to time on them.
type job struct {
	inputs map[string][]float64 // for the peer
	// work returns a function that gives its answer, so that arranging that is not timed.
	work func(ctx context.Context) (answer func() []float64, err error)
}

type preparer func(ctx context.Context, b bench) (job, error)

// Work is repeated, on both sides, until either limit is reached.
const (
	maxRepeats = 15
	enoughTime = 2 * time.Second
)

func (b bench) runJob(ctx context.Context, name, profile string) error {
	preparers := scalingJobs()
	for _, c := range contests() {
		preparers[c.name] = c.prepare
	}
	if preparers[name] == nil {
		return fmt.Errorf("there is no job %q", name)
	}
	j, err := preparers[name](ctx, b)
	if err != nil {
		return err
	}
	for name, values := range j.inputs {
		if err := exchange(b.folder).write(name, values); err != nil {
			return err
		}
	}
	work := j.work
	// Forget the peak that preparing made. Where Linux cannot, the figure errs against us.
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0)
	if profile != "" {
		file, err := os.Create(profile)
		if err != nil {
			return err
		}
		defer file.Close()
		if err := pprof.StartCPUProfile(file); err != nil {
			return err
		}
		defer pprof.StopCPUProfile()
	}

	var seconds []float64
	var answer func() []float64
	for began := time.Now(); len(seconds) < maxRepeats && time.Since(began) < enoughTime; {
		start := time.Now()
		if answer, err = work(ctx); err != nil {
			return err
		}
		seconds = append(seconds, time.Since(start).Seconds())
	}
	slices.Sort(seconds)
	var kibibytes float64
	_, _ = fmt.Sscan(procValue("/proc/self/status", "VmHWM"), &kibibytes)
	if answer != nil {
		if err := exchange(b.folder).write("hindcast", answer()); err != nil {
			return err
		}
	}
	return json.NewEncoder(os.Stdout).Encode(cost{seconds[len(seconds)/2], kibibytes * 1024 / 1e6})
}

// procValue returns what follows "key:" in a file of Linux's /proc, or nothing.
func procValue(path, key string) string {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

// exchange is a folder of arrays, each a file of little-endian float64.
type exchange string

func (e exchange) write(name string, values []float64) error {
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(string(e), name+".f64"), data, 0o644)
}

func (e exchange) read(name string) ([]float64, error) {
	data, err := os.ReadFile(filepath.Join(string(e), name+".f64"))
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(data)/8)
	_, err = binary.Decode(data, binary.LittleEndian, values)
	return values, err
}

// answers returns both sides' answers, which must be equally long.
func (e exchange) answers() (ours, theirs []float64, err error) {
	if ours, err = e.read("hindcast"); err != nil {
		return nil, nil, err
	}
	if theirs, err = e.read("peer"); err == nil && (len(ours) != len(theirs) || len(ours) == 0) {
		err = fmt.Errorf("%d values against the peer's %d", len(ours), len(theirs))
	}
	return ours, theirs, err
}
