package console

import (
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"hindcast/stdlib/display/bundle"
)

// Jupyter's server drops output that averages over 1,000 messages or 1 MB of text a
// second for three seconds. Batches and limits keep a cell under both.
const (
	batchInterval   = 50 * time.Millisecond
	maxTextBytes    = 1_000_000 // for each stream of each cell
	maxDisplays     = 1000
	maxDisplayBytes = 100_000_000
)

// Kind is the type of the Jupyter message that carries an Output.
type Kind string

// The kinds of Output.
const (
	Stream  Kind = "stream"
	Display Kind = "display_data"
	Update  Kind = "update_display_data"
	Clear   Kind = "clear_output"
)

// Output is something that a cell printed or displayed.
type Output struct {
	Kind   Kind          // says which of the other fields are set
	Name   string        // Stream: "stdout" or "stderr"
	Text   string        // Stream: never ends inside a character
	Bundle bundle.Bundle // Display and Update
	ID     string        // Display and Update: names the display, if it can be updated
	Wait   bool          // Clear: only when the next output comes
}

// outbox orders, batches and limits a cell's outputs. It is a bundle.Publisher.
type outbox struct {
	live  bool // whether outputs go out in timed batches
	pipes []*pipe

	mu             sync.Mutex
	emit           func(Output)
	stdout, stderr text
	queue          []Output
	timer          *time.Timer
	displays       int
	displayBytes   int
	leftOut        int // displays
}

func newOutbox(emit func(Output), live bool) *outbox {
	return &outbox{emit: emit, live: live, stdout: text{name: "stdout"}, stderr: text{name: "stderr"}}
}

// capture returns files whose text becomes outputs.
func (o *outbox) capture() (stdout, stderr *os.File, err error) {
	for _, t := range []*text{&o.stdout, &o.stderr} {
		p, err := newPipe(func(data []byte) {
			o.mu.Lock()
			defer o.mu.Unlock()
			t.add(data)
			o.schedule()
		})
		if err != nil {
			o.close()
			return nil, nil, err
		}
		o.pipes = append(o.pipes, p)
	}
	return o.pipes[0].writer, o.pipes[1].writer, nil
}

func (o *outbox) close() {
	for _, p := range o.pipes {
		p.close()
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.emit = func(Output) {}
}

// afterText calls f, under the lock, when all that was written so far is in the queue.
func (o *outbox) afterText(f func()) {
	for _, p := range o.pipes {
		p.drain()
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	o.queueText()
	f()
}

// queueText puts stdout first: two pipes do not tell which was written first.
func (o *outbox) queueText() {
	o.queue = append(o.queue, o.stdout.take()...)
	o.queue = append(o.queue, o.stderr.take()...)
}

func (o *outbox) schedule() {
	if !o.live {
		o.send()
	} else if o.timer == nil {
		o.timer = time.AfterFunc(batchInterval, func() {
			o.mu.Lock()
			defer o.mu.Unlock()
			o.timer = nil
			o.queueText()
			o.send()
		})
	}
}

func (o *outbox) send() {
	erased := lastErasure(o.queue)
	for i, output := range o.queue {
		if i >= erased || output.Kind == Update {
			o.emit(output)
		}
	}
	o.queue = nil
}

// lastErasure returns the index of the last Clear that takes effect within outputs,
// or 0. Nobody would see what comes before it.
func lastErasure(outputs []Output) int {
	followed := false
	for i, output := range slices.Backward(outputs) {
		if output.Kind == Clear && (followed || !output.Wait) {
			return i
		}
		followed = followed || output.Kind == Stream || output.Kind == Display
	}
	return 0
}

func (o *outbox) flush() { o.afterText(o.send) }

// begin renews the limits for a new cell.
func (o *outbox) begin() {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.renew()
}

func (o *outbox) renew() {
	o.stdout.renew()
	o.stderr.renew()
	o.displays, o.displayBytes, o.leftOut = 0, 0, 0
}

// end emits the rest of a cell's outputs, and says what was left out.
func (o *outbox) end() {
	o.afterText(func() {
		o.queue = slices.Concat(o.queue, o.stdout.finish(), o.stderr.finish())
		if o.leftOut > 0 {
			o.queue = append(o.queue, notice("%d displays were left out: a cell shows at most %d, or %d MB",
				o.leftOut, maxDisplays, maxDisplayBytes/1_000_000))
		}
		o.send()
	})
}

func notice(format string, arguments ...any) Output {
	return Output{Kind: Stream, Name: "stderr", Text: "[" + fmt.Sprintf(format, arguments...) + "]\n"}
}

// Publish shows b after the text written so far.
func (o *outbox) Publish(b bundle.Bundle, id string) {
	o.afterText(func() {
		o.displays++
		for _, value := range b.Data {
			content, _ := value.(string)
			o.displayBytes += len(content)
		}
		if o.displays > maxDisplays || o.displayBytes > maxDisplayBytes {
			o.leftOut++
		} else {
			o.queue = append(o.queue, Output{Kind: Display, Bundle: b, ID: id})
		}
		o.schedule()
	})
}

// Update replaces the display named id. Of the updates in one batch only the last is sent.
func (o *outbox) Update(b bundle.Bundle, id string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	o.queue = slices.DeleteFunc(o.queue, func(old Output) bool { return old.Kind == Update && old.ID == id })
	o.queue = append(o.queue, Output{Kind: Update, Bundle: b, ID: id})
	o.schedule()
}

// Clear erases the cell's outputs, and with them what they had used of the limits.
func (o *outbox) Clear(wait bool) {
	o.afterText(func() {
		o.queue = append(o.queue, Output{Kind: Clear, Wait: wait})
		o.renew()
		o.schedule()
	})
}
