package bundle

import (
	"context"
	"crypto/rand"
	"fmt"

	"hindcast/mcp/progress"
)

// Publisher is where a cell's displays go. It may be called from any goroutine.
type Publisher interface {
	// Publish adds an output. It can be updated later if id is not empty.
	Publish(b Bundle, id string)
	// Update replaces the outputs that were published under id.
	Update(b Bundle, id string)
	// Clear removes the cell's outputs; with wait, only once the next one arrives.
	Clear(wait bool)
}

type publisherKey struct{}

// WithPublisher returns a context whose displays go to p. Its slow tasks also
// appear there as bars, in one output that is emptied when they end. Whether a
// task is slow depends on the machine, so where outputs must be the same on
// every run, silence the returned context with progress.Watch(ctx, nil).
func WithPublisher(ctx context.Context, p Publisher) context.Context {
	board := &taskBoard{ctx: ctx, publisher: p}
	return progress.Watch(context.WithValue(ctx, publisherKey{}, p), board.watch)
}

// PublisherOf returns the context's publisher, or else one that prints the
// plain form of each new output.
func PublisherOf(ctx context.Context) Publisher {
	if ctx != nil {
		if p, ok := ctx.Value(publisherKey{}).(Publisher); ok {
			return p
		}
	}
	return console{}
}

// NewID returns a name for an updatable output. Notebooks do not store it.
func NewID() string { return rand.Text() }

type console struct{}

func (console) Publish(b Bundle, _ string) { fmt.Println(b.Text()) }
func (console) Update(Bundle, string)      {}
func (console) Clear(bool)                 {}
