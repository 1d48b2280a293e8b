package console

import (
	"context"
	"errors"
	"io"
	"sync"
)

// endOfInput is Ctrl-D, which clients send to end the input.
const endOfInput = "\x04"

var errNoInput = errors.New("standard input is not available here: nobody is there to type")

// keyboard is the cells' standard input. Reading it asks the running cell's user for a line.
type keyboard struct {
	flush   func() // shows the prompt that was printed
	reading sync.Mutex

	mu     sync.Mutex
	ask    func() (string, error)
	unread []byte
}

func (k *keyboard) attach(ctx context.Context, input func(context.Context) (string, error)) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.ask, k.unread = nil, nil
	if input != nil {
		k.ask = func() (string, error) { return input(ctx) }
	}
}

func (k *keyboard) Read(p []byte) (int, error) {
	k.reading.Lock()
	defer k.reading.Unlock()
	k.mu.Lock()
	ask, line := k.ask, k.unread
	k.mu.Unlock()
	if len(line) == 0 && len(p) > 0 {
		if ask == nil {
			return 0, errNoInput
		}
		k.flush()
		typed, err := ask()
		if err != nil {
			return 0, err
		}
		if typed == endOfInput {
			return 0, io.EOF
		}
		line = []byte(typed + "\n")
	}
	n := copy(p, line)
	k.mu.Lock()
	defer k.mu.Unlock()
	k.unread = line[n:]
	return n, nil
}
