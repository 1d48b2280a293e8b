package bundle

import (
	"context"
	"fmt"
	"html"
	"slices"
	"strings"
	"sync"
	"time"
)

// Bar is the state of one piece of work. A Total of 0 means unknown.
type Bar struct {
	Label       string
	Done, Total int
}

// Percent returns the whole part of the percentage that is done.
func (b Bar) Percent() int {
	if b.Total <= 0 {
		return 0
	}
	return int(min(max(100*float64(b.Done)/float64(b.Total), 0), 100))
}

// Bars shows progress bars, one to a line.
func Bars(bars ...Bar) Bundle {
	var texts, pages []string
	for _, bar := range bars {
		label, state, value := cut(bar.Label, maxCellBytes), "…", ""
		if bar.Total > 0 {
			state, value = fmt.Sprintf("%d%%", bar.Percent()), fmt.Sprintf(` max="100" value="%d"`, bar.Percent())
		}
		texts = append(texts, strings.TrimSpace(label+" "+state))
		pages = append(pages, fmt.Sprintf(`<div class="tex2jax_ignore mathjax_ignore"><progress%s></progress> %s %s</div>`,
			value, html.EscapeString(label), state))
	}
	b := plain(strings.Join(texts, "\n"))
	if len(bars) == 0 {
		return b
	}
	return b.with("text/html", strings.Join(pages, "\n"))
}

const (
	slowAfter    = time.Second
	refreshEvery = 200 * time.Millisecond
	maxBars      = 8
)

// A taskBoard shows a cell's slow tasks. They share one output, because
// Jupyter can empty an output but not remove it.
type taskBoard struct {
	ctx       context.Context
	publisher Publisher

	mu        sync.Mutex
	id        string // empty until the first task turns out slow
	slow      []*Bar
	refreshed time.Time
}

func (board *taskBoard) watch(label string, total int) func(done int, finished bool) {
	bar, over := &Bar{Label: label, Total: total}, false
	timer := time.AfterFunc(slowAfter, func() {
		board.mu.Lock()
		defer board.mu.Unlock()
		if !over && board.ctx.Err() == nil {
			board.slow = append(board.slow, bar)
			board.refresh()
		}
	})
	return func(done int, finished bool) {
		board.mu.Lock()
		defer board.mu.Unlock()
		bar.Done, over = done, finished
		switch place := slices.Index(board.slow, bar); {
		case place < 0 && finished:
			timer.Stop()
		case finished:
			board.slow = slices.Delete(board.slow, place, place+1)
			board.refresh()
		case place >= 0 && time.Since(board.refreshed) >= refreshEvery:
			board.refresh()
		}
	}
}

func (board *taskBoard) refresh() {
	var bars []Bar
	for _, bar := range board.slow[:min(len(board.slow), maxBars)] {
		bars = append(bars, *bar)
	}
	board.refreshed = time.Now()
	if board.id == "" {
		board.id = NewID()
		board.publisher.Publish(Bars(bars...), board.id)
	} else {
		board.publisher.Update(Bars(bars...), board.id)
	}
}
