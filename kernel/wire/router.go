package wire

import (
	"context"
	"errors"
	"log"
	"net"
	"slices"
	"sync"
)

// Router is a channel on which clients send messages and get answers.
type Router struct {
	codec    *codec
	log      *log.Logger
	closed   <-chan struct{}
	messages chan *Message

	mu     sync.Mutex
	peers  []*peer       // oldest first
	joined chan struct{} // closed and replaced whenever a peer is added
}

func newRouter(c *codec, logger *log.Logger, closed <-chan struct{}) *Router {
	return &Router{codec: c, log: logger, closed: closed, messages: make(chan *Message, 256), joined: make(chan struct{})}
}

// Messages delivers the well-formed, rightly signed messages of all clients.
func (r *Router) Messages() <-chan *Message { return r.messages }

// Reply answers a request on the connection it came from, or on its sender's new one.
func (r *Router) Reply(request *Message, kind string, content any) {
	p, _ := r.find(request.from)
	if p == nil {
		return
	}
	if _, err := r.send(p, request, kind, content); err != nil && !isHangUp(err) {
		r.log.Printf("lost a %s: %v", kind, err)
	}
}

// Ask sends a message to the client that sent parent on another channel, and
// returns the message's id. It waits for that client to connect until ctx ends.
func (r *Router) Ask(ctx context.Context, parent *Message, kind string, content any) (id string, err error) {
	for {
		p, joined := r.find(parent.from)
		if p != nil {
			return r.send(p, parent, kind, content)
		}
		select {
		case <-joined:
		case <-ctx.Done():
			return "", errors.New("the client is not connected to the channel")
		}
	}
}

func (r *Router) send(p *peer, parent *Message, kind string, content any) (id string, err error) {
	id, frames, err := r.codec.encode(parent, kind, content)
	if err != nil {
		return "", err
	}
	return id, p.send(slices.Concat(parent.route, frames))
}

// find returns sender if it is connected here, or else the newest peer with its identity.
// Older twins are left connected: two clients of one KernelManager share an identity.
func (r *Router) find(sender *peer) (found *peer, joined <-chan struct{}) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, p := range r.peers {
		if p == sender {
			return p, nil
		}
		if p.identity == sender.identity && p.identity != "" {
			found = p
		}
	}
	return found, r.joined
}

func (r *Router) serve(p *peer) error {
	r.add(p)
	defer r.remove(p)
	for {
		frames, err := p.receive()
		if err != nil {
			return err
		}
		message, err := r.codec.decode(frames)
		if err != nil {
			r.log.Printf("dropped a message: %v", err)
			continue
		}
		message.from = p
		select {
		case r.messages <- message:
		case <-r.closed:
			return net.ErrClosed
		}
	}
}

func (r *Router) add(p *peer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.peers = append(r.peers, p)
	close(r.joined)
	r.joined = make(chan struct{})
}

func (r *Router) remove(p *peer) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.peers = slices.DeleteFunc(r.peers, func(other *peer) bool { return other == p })
}
