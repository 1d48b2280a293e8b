package console

import (
	"bytes"
	"crypto/rand"
	"os"
	"sync"
	"time"
)

// pipe is a file for cells to write to, whose bytes are handed to deliver.
type pipe struct {
	writer  *os.File
	deliver func([]byte)

	// marker is written behind the text to learn when that has been read. Its
	// first byte occurs nowhere else in it, nor in any UTF-8.
	marker []byte

	mu      sync.Mutex
	reached chan struct{} // receives for each marker read; closed at the end of the file
	closed  bool
}

func newPipe(deliver func([]byte)) (*pipe, error) {
	p := &pipe{writer: new(os.File), deliver: deliver, marker: []byte("\xff" + rand.Text())}
	return p, p.open()
}

// open puts a new pipe behind p.writer, in place, since the session holds that pointer.
func (p *pipe) open() error {
	reader, writer, err := os.Pipe()
	if err != nil {
		return err
	}
	*p.writer = *writer
	p.reached = make(chan struct{}, 1)
	go p.read(reader, p.reached)
	return nil
}

func (p *pipe) read(reader *os.File, reached chan<- struct{}) {
	defer close(reached)
	defer reader.Close()
	buffer := make([]byte, 64<<10)
	held := 0
	for {
		n, err := reader.Read(buffer[held:])
		data := buffer[:held+n]
		for {
			before, after, found := bytes.Cut(data, p.marker)
			if !found {
				break
			}
			p.pass(before)
			reached <- struct{}{}
			data = after
		}
		cut := bytes.LastIndexByte(data, p.marker[0])
		if cut < 0 || !bytes.HasPrefix(p.marker, data[cut:]) || err != nil {
			cut = len(data)
		}
		p.pass(data[:cut])
		held = copy(buffer, data[cut:])
		if err != nil {
			return
		}
	}
}

func (p *pipe) pass(data []byte) {
	if len(data) > 0 {
		p.deliver(data)
	}
}

// drain returns when all that was written before the call has been delivered.
func (p *pipe) drain() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return
	}
	if _, err := p.writer.Write(p.marker); err == nil {
		<-p.reached
		return
	}
	// A cell closed its stdout. That must not silence the cells after it.
	p.writer.Close()
	select {
	case <-p.reached:
	case <-time.After(time.Second): // a child process still holds the other end
	}
	p.closed = p.open() != nil
}

func (p *pipe) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closed = true
	p.writer.Close()
}
