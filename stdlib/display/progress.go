package display

import (
	"context"
	"fmt"
	"sync"

	"hindcast/stdlib/display/bundle"
)

// Bar is a progress bar. Several goroutines may advance it at once.
type Bar struct {
	mu        sync.Mutex
	state     bundle.Bar
	id        string
	publisher bundle.Publisher
}

// Progress shows a bar for work of total steps, which Add advances in place.
//
//	bar := display.Progress("Fitting", len(methods))
func Progress(ctx context.Context, label string, total int) (*Bar, error) {
	if total < 0 {
		return nil, fmt.Errorf("a progress bar cannot have %d steps", total)
	}
	bar := &Bar{state: bundle.Bar{Label: label, Total: total}, id: bundle.NewID(), publisher: bundle.PublisherOf(ctx)}
	if total == 0 { // nothing to do is all done
		bar.state.Done, bar.state.Total = 1, 1
	}
	bar.publisher.Publish(bundle.Bars(bar.state), bar.id)
	return bar, nil
}

// Add reports that more steps are done. The bar is drawn again only at each
// whole percent, so Add is cheap enough for an inner loop.
func (b *Bar) Add(steps int) {
	if b == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	before := b.state.Percent()
	b.state.Done += steps
	if b.state.Percent() != before {
		b.publisher.Update(bundle.Bars(b.state), b.id)
	}
}

// String returns the bar's label and percentage.
func (b *Bar) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return bundle.Bars(b.state).Text()
}
