package wire

import (
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// link is the connection as zmq4 sees it. Reads come from an inbox, and writes
// are queued, so that a client that stops reading holds up nobody else.
type link struct {
	net.Conn
	inbox      *inbox
	maxBacklog int

	mu      sync.Mutex
	changed sync.Cond
	backlog []byte
	ending  bool
	written chan struct{} // closed when the writer has stopped
}

func newLink(conn net.Conn, maxBacklog int) *link {
	l := &link{Conn: conn, inbox: newInbox(conn), maxBacklog: maxBacklog, written: make(chan struct{})}
	l.changed.L = &l.mu
	go l.writeBacklog()
	return l
}

func (l *link) Read(p []byte) (int, error) { return l.inbox.Read(p) }

func (l *link) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.ending {
		return 0, net.ErrClosed
	}
	if len(l.backlog) > l.maxBacklog {
		l.ending, l.backlog = true, nil
		l.Conn.Close()
		l.changed.Signal()
		return 0, fmt.Errorf("the client has left more than %d bytes unread", l.maxBacklog)
	}
	l.backlog = append(l.backlog, p...)
	l.changed.Signal()
	return len(p), nil
}

func (l *link) writeBacklog() {
	defer close(l.written)
	defer l.Conn.Close()
	for {
		l.mu.Lock()
		for len(l.backlog) == 0 && !l.ending {
			l.changed.Wait()
		}
		data := l.backlog
		l.backlog = nil
		l.mu.Unlock()
		if len(data) == 0 {
			return
		}
		if _, err := l.Conn.Write(data); err != nil {
			return
		}
	}
}

// end closes the connection once the backlog is written, or at the deadline.
func (l *link) end(deadline time.Time) {
	l.SetWriteDeadline(deadline)
	l.mu.Lock()
	defer l.mu.Unlock()
	l.ending = true
	l.changed.Signal()
}

// peer is a client that has completed the ZMTP handshake.
type peer struct {
	link     *link
	identity string

	mu   sync.Mutex // keeps the frames of one message together
	conn *zmq4.Conn
}

func handshake(l *link, kind zmq4.SocketType, timeout time.Duration) (*peer, error) {
	l.SetReadDeadline(time.Now().Add(timeout))
	conn, err := zmq4.Open(l, null.Security(), kind, nil, true, nil)
	if err != nil {
		return nil, err
	}
	l.SetReadDeadline(time.Time{})
	l.inbox.limit = maxMessageBytes
	return &peer{link: l, conn: conn, identity: conn.Peer.Meta["Identity"]}, nil
}

// receive returns the frames of the next message.
func (p *peer) receive() ([][]byte, error) {
	for {
		if err := p.link.inbox.await(); err != nil {
			return nil, err
		}
		message, err := p.decodeReady()
		if err != nil || message.Type != zmq4.CmdMsg {
			return message.Frames, err
		}
	}
}

// decodeReady holds the lock because zmq4 answers a PING while it reads.
func (p *peer) decodeReady() (zmq4.Msg, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.conn.RecvMsg()
}

func (p *peer) send(frames [][]byte) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.conn.SendMsg(zmq4.NewMsgFrom(frames...))
}
