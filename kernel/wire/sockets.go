package wire

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
)

// patience says how long and how far a misbehaving client is put up with.
type patience struct {
	handshake time.Duration
	linger    time.Duration // for the last messages, at Close
	backlog   int           // bytes queued for one client
}

// Sockets are a kernel's five channels. The heartbeat answers by itself.
type Sockets struct {
	Shell   *Router    // requests about code
	Control *Router    // requests that must not wait for code
	Stdin   *Router    // the kernel's requests for input
	IOPub   *Publisher // output and status

	log       *log.Logger
	patience  patience
	listeners []net.Listener
	closed    chan struct{}

	mu    sync.Mutex
	links map[*link]bool
}

// Listen opens the channels of a connection file. What it drops, it tells logger.
func Listen(c Connection, logger *log.Logger) (*Sockets, error) {
	return listen(c, logger, patience{handshake: 10 * time.Second, linger: time.Second, backlog: 256 << 20})
}

func listen(c Connection, logger *log.Logger, p patience) (*Sockets, error) {
	newHash, err := c.hash()
	if err != nil {
		return nil, err
	}
	codec := newCodec(c.Key, newHash)
	s := &Sockets{log: logger, patience: p, closed: make(chan struct{}), links: map[*link]bool{}}
	s.Shell = newRouter(codec, logger, s.closed)
	s.Control = newRouter(codec, logger, s.closed)
	s.Stdin = newRouter(codec, logger, s.closed)
	s.IOPub = &Publisher{codec: codec, log: logger, topics: map[*peer]map[string]bool{}}
	for _, ch := range []channel{
		{"iopub", c.IOPubPort, zmq4.XPub, s.IOPub.serve},
		{"stdin", c.StdinPort, zmq4.Router, s.Stdin.serve},
		{"control", c.ControlPort, zmq4.Router, s.Control.serve},
		{"shell", c.ShellPort, zmq4.Router, s.Shell.serve},
		{"heartbeat", c.HeartbeatPort, zmq4.Rep, echo},
	} {
		listener, err := c.listen(ch.port)
		if err != nil {
			s.Close()
			return nil, fmt.Errorf("cannot open the %s channel: %w", ch.name, err)
		}
		s.listeners = append(s.listeners, listener)
		go s.accept(listener, ch)
	}
	return s, nil
}

// Close stops listening, and waits a moment for queued messages to be written.
func (s *Sockets) Close() {
	for _, listener := range s.listeners {
		listener.Close()
	}
	s.mu.Lock()
	links := s.links
	s.links = nil
	s.mu.Unlock()
	if links == nil {
		return
	}
	close(s.closed)
	deadline := time.Now().Add(s.patience.linger)
	for l := range links {
		l.end(deadline)
	}
	for l := range links {
		<-l.written
	}
}

type channel struct {
	name  string
	port  int
	kind  zmq4.SocketType
	serve func(*peer) error
}

func (s *Sockets) accept(listener net.Listener, ch channel) {
	for {
		conn, err := listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // out of file descriptors, most likely, which passes
			s.log.Printf("%s: %v", ch.name, err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		go func() {
			if err := s.converse(conn, ch); !isHangUp(err) {
				s.log.Printf("%s: closed a connection: %v", ch.name, err)
			}
		}()
	}
}

// converse serves one connection until it ends or misbehaves.
func (s *Sockets) converse(conn net.Conn, ch channel) (err error) {
	l := newLink(conn, s.patience.backlog)
	defer func() {
		if cause := recover(); cause != nil { // zmq4 indexes past the end of malformed commands
			err = fmt.Errorf("malformed ZMTP: %v", cause)
		}
		l.end(time.Now().Add(s.patience.linger))
		<-l.written
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.links, l)
	}()
	if !s.track(l) {
		return net.ErrClosed
	}
	p, err := handshake(l, ch.kind, s.patience.handshake)
	if err != nil {
		return err
	}
	return ch.serve(p)
}

func (s *Sockets) track(l *link) (open bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.links != nil {
		s.links[l] = true
	}
	return s.links != nil
}

// isHangUp reports whether err is the ordinary end of a connection or of a port probe.
func isHangUp(err error) bool {
	var network *net.OpError
	return errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed) || errors.Is(err, zmq4.ErrClosedConn) ||
		errors.As(err, &network) && !network.Timeout()
}

func echo(p *peer) error {
	for {
		frames, err := p.receive()
		if err == nil {
			err = p.send(frames)
		}
		if err != nil {
			return err
		}
	}
}
