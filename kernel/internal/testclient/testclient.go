// Package testclient is the client's end of Jupyter's channels, for tests. It
// shares no code with package wire, so that each checks the other.
package testclient

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net"
	"slices"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

// Key is the signing key of every Socket until it is changed.
const Key = "a0436f6c-1916-498b-8eb9-e81ab9368e84"

// Patience is how long a test waits for something that must happen.
const Patience = 30 * time.Second

// Message is a decoded message from the kernel.
type Message struct {
	Header, Parent, Content map[string]any // the JSON parts
	Frames                  [][]byte       // as received
}

// Type returns the message's msg_type.
func (m Message) Type() string { return m.Header["msg_type"].(string) }

// Socket is one connection to one channel. Its methods fail the test on any error.
type Socket struct {
	Key  string     // signs and checks messages
	Net  net.Conn   // the connection beneath ZMTP
	ZMTP *zmq4.Conn // the connection beneath Jupyter's messages
	t    testing.TB
}

// FreePorts returns five loopback ports that were free a moment ago.
func FreePorts(t testing.TB) (ports [5]int) {
	for i := range ports {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		ports[i] = listener.Addr().(*net.TCPAddr).Port
	}
	return ports
}

// Dial connects to a loopback port, without a handshake.
func Dial(t testing.TB, port int) net.Conn {
	t.Helper()
	conn, err := net.DialTCP("tcp", nil, &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: port})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	conn.SetDeadline(time.Now().Add(Patience))
	return conn
}

// Open makes the ZMTP handshake on conn.
func Open(t testing.TB, conn net.Conn, kind zmq4.SocketType, identity string) *Socket {
	t.Helper()
	zmtp, err := zmq4.Open(conn, null.Security(), kind, zmq4.SocketIdentity(identity), false, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &Socket{Key: Key, Net: conn, ZMTP: zmtp, t: t}
}

// Subscribe connects to iopub, subscribes to topic and returns the welcome.
func Subscribe(t testing.TB, port int, topic string) (*Socket, Message) {
	t.Helper()
	s := Open(t, Dial(t, port), zmq4.Sub, "")
	s.SendFrames([]byte("\x01" + topic))
	return s, s.Receive()
}

// Sign returns the frames of a message with the given header, parent header, metadata and content.
func Sign(key string, parts ...string) [][]byte {
	mac := hmac.New(sha256.New, []byte(key))
	frames := [][]byte{[]byte("<IDS|MSG>"), nil}
	for _, part := range parts {
		mac.Write([]byte(part))
		frames = append(frames, []byte(part))
	}
	if key != "" {
		frames[1] = []byte(hex.EncodeToString(mac.Sum(nil)))
	}
	return frames
}

// Send sends a message whose content is JSON text, and returns its id.
func (s *Socket) Send(kind, content string) (id string) {
	s.t.Helper()
	id = rand.Text()
	s.SendFrames(Sign(s.Key, `{"msg_id":"`+id+`","msg_type":"`+kind+`","session":"client"}`, "{}", "{}", content)...)
	return id
}

// SendFrames sends frames as they are.
func (s *Socket) SendFrames(frames ...[]byte) {
	s.t.Helper()
	if err := s.ZMTP.SendMsg(zmq4.NewMsgFrom(frames...)); err != nil {
		s.t.Fatal(err)
	}
}

// Receive returns the next message, having checked its signature.
func (s *Socket) Receive() Message {
	s.t.Helper()
	received, err := s.ZMTP.RecvMsg()
	if err != nil {
		s.t.Fatal(err)
	}
	m := Message{Frames: received.Frames}
	at := slices.IndexFunc(m.Frames, func(frame []byte) bool { return string(frame) == "<IDS|MSG>" })
	parts := m.Frames[at+2:]
	want := Sign(s.Key, string(parts[0]), string(parts[1]), string(parts[2]), string(parts[3]))[1]
	if got := m.Frames[at+1]; string(got) != string(want) {
		s.t.Fatalf("signature %q, want %q", got, want)
	}
	for i, target := range []*map[string]any{&m.Header, &m.Parent, new(map[string]any), &m.Content} {
		if err := json.Unmarshal(parts[i], target); err != nil || *target == nil {
			s.t.Fatalf("%q is no JSON object: %v", parts[i], err)
		}
	}
	return m
}
