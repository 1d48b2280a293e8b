package wire

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
)

// Limits on one message from a client. A connection that exceeds them is closed.
const (
	maxMessageBytes   = 64 << 20
	maxHandshakeBytes = 64 << 10
	maxFrames         = 1024
)

// The parts of ZMTP 3 framing that give a frame's size.
const (
	greetingBytes = 64
	moreFlag      = 1 << 0
	longFlag      = 1 << 1
)

// inbox hands zmq4 only messages that have arrived whole and within the limits,
// because zmq4 allocates whatever size a frame claims.
type inbox struct {
	source  *bufio.Reader
	limit   uint64
	greeted bool
	ready   bytes.Buffer
}

func newInbox(source io.Reader) *inbox {
	return &inbox{source: bufio.NewReader(source), limit: maxHandshakeBytes}
}

func (in *inbox) Read(p []byte) (int, error) {
	if err := in.await(); err != nil {
		return 0, err
	}
	return in.ready.Read(p)
}

// await blocks until the greeting or a whole message is ready.
func (in *inbox) await() error {
	if in.ready.Len() > 0 {
		return nil
	}
	in.ready = bytes.Buffer{} // one large message must not pin its memory
	if !in.greeted {
		in.greeted = true
		_, err := in.take(greetingBytes)
		return err
	}
	allowed := in.limit
	for range maxFrames {
		size, more, err := in.takeFrameHeader()
		if err != nil {
			return err
		}
		if size > allowed {
			return fmt.Errorf("a frame of %d bytes takes its message over the limit of %d", size, in.limit)
		}
		allowed -= size
		if _, err := in.take(int(size)); err != nil || !more {
			return err
		}
	}
	return fmt.Errorf("a message has more than %d frames", maxFrames)
}

func (in *inbox) takeFrameHeader() (size uint64, more bool, err error) {
	head, err := in.take(2)
	if err != nil {
		return 0, false, err
	}
	flags, size := head[0], uint64(head[1])
	if flags&longFlag != 0 {
		if _, err := in.take(7); err != nil {
			return 0, false, err
		}
		size = binary.BigEndian.Uint64(in.last(8))
	}
	return size, flags&moreFlag != 0, nil
}

// take moves n bytes from the source to the ready ones, and returns them.
func (in *inbox) take(n int) ([]byte, error) {
	if _, err := io.CopyN(&in.ready, in.source, int64(n)); err != nil {
		return nil, err
	}
	return in.last(n), nil
}

func (in *inbox) last(n int) []byte { return in.ready.Bytes()[in.ready.Len()-n:] }
