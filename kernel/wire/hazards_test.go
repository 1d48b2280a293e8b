package wire

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"hindcast/kernel/internal/testclient"
)

var greeting = "\xff\x00\x00\x00\x00\x00\x00\x00\x00\x7f\x03\x00NULL" + strings.Repeat("\x00", 48)

func command(body string) string { return string([]byte{4, byte(len(body))}) + body }

func longFrame(flags byte, size uint64) string {
	return string(binary.BigEndian.AppendUint64([]byte{flags | longFlag}, size))
}

var dealerHandshake = greeting + command("\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER")

var malformed = map[string]string{
	"a web request":               "GET / HTTP/1.1\r\n" + strings.Repeat("Accept: */*\r\n", 9),
	"another mechanism":           strings.Replace(greeting, "NULL\x00", "PLAIN", 1),
	"no socket type":              greeting + command("\x05READY"),
	"an unknown socket type":      greeting + command("\x05READY\x0bSocket-Type\x00\x00\x00\x01?"),
	"a cut property":              greeting + command("\x05READY\x03ab"),
	"a cut command name":          greeting + command("\x09READY"),
	"an oversized handshake":      greeting + longFrame(4, maxHandshakeBytes+1),
	"a frame of an exabyte":       dealerHandshake + longFrame(0, 1<<60),
	"a frame of the largest size": dealerHandshake + longFrame(0, 1<<64-1),
	"frames too large together":   dealerHandshake + "\x01\x01x" + longFrame(0, maxMessageBytes),
	"endless empty frames":        dealerHandshake + strings.Repeat("\x01\x00", maxFrames+1),
	"an empty command":            dealerHandshake + command(""),
}

func wantClosed(t *testing.T, conn net.Conn) {
	t.Helper()
	if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
		t.Error("the connection stays open")
	}
}

func TestMalformedConnectionsAreClosedAndOthersServed(t *testing.T) {
	for name, sent := range malformed {
		t.Run(name, func(t *testing.T) {
			f := start(t)
			client := f.dealer(f.ShellPort, "")
			for _, port := range []int{f.ShellPort, f.ControlPort, f.StdinPort, f.IOPubPort, f.HeartbeatPort} {
				conn := testclient.Dial(t, port)
				io.WriteString(conn, sent)
				wantClosed(t, conn)
			}
			f.wantLogged("shell: closed a connection")
			f.wantServed(client)
			f.wantServed(f.dealer(f.ShellPort, ""))
		})
	}
}

func TestSilentAndHalfSpokenConnectionsBlockNobody(t *testing.T) {
	f := start(t)
	for _, sent := range []string{"", greeting[:10], greeting, dealerHandshake + longFrame(0, maxMessageBytes) + "x"} {
		io.WriteString(testclient.Dial(t, f.ShellPort), sent)
		testclient.Dial(t, f.ShellPort).Close() // how VS Code probes a port
	}
	f.wantServed(f.dealer(f.ShellPort, ""))
}

func TestSilentConnectionIsClosedAtTheDeadline(t *testing.T) {
	f := start(t, func(_ *Connection, p *patience) { p.handshake = 10 * time.Millisecond })
	wantClosed(t, testclient.Dial(t, f.ShellPort))
	f.wantLogged("timeout")
}

func TestStalledSubscriberIsDroppedAndOthersLoseNothing(t *testing.T) {
	f := start(t, func(_ *Connection, p *patience) { p.backlog = 1 << 20 })
	stalled, _ := testclient.Subscribe(t, f.IOPubPort, "")
	reading, _ := testclient.Subscribe(t, f.IOPubPort, "")
	padding := strings.Repeat("x", 200_000)
	for i := range 100 {
		f.IOPub.Publish(nil, "stream", map[string]any{"n": i, "text": padding})
		if got := reading.Receive().Content["n"]; got != float64(i) {
			t.Fatalf("message %d is number %v", i, got)
		}
	}
	f.wantLogged("unread")
	wantClosed(t, stalled.Net)
}

func TestClientThatReadsNoRepliesBlocksNobody(t *testing.T) {
	f := start(t)
	f.dealer(f.ShellPort, "deaf").Send("large_request", "{}")
	f.Shell.Reply(f.next(), "large_reply", map[string]string{"text": strings.Repeat("x", 20<<20)})
	f.wantServed(f.dealer(f.ShellPort, ""))
}

func TestBadMessagesAreDroppedAndLogged(t *testing.T) {
	const key, header = testclient.Key, `{"msg_type":"execute_request"}`
	tampered := testclient.Sign(key, header, "{}", "{}", `{"code":"1"}`)
	tampered[5] = []byte(`{"code":"2"}`)
	for name, c := range map[string]struct {
		frames [][]byte
		want   string
	}{
		"another key":  {testclient.Sign("other", header, "{}", "{}", "{}"), "signature is wrong"},
		"no signature": {testclient.Sign("", header, "{}", "{}", "{}"), "signature is wrong"},
		"tampered":     {tampered, "signature is wrong"},
		"no delimiter": {[][]byte{[]byte("hello")}, "lacks the delimiter"},
		"too few":      {testclient.Sign(key, header, "{}", "{}"), "five parts"},
		"no type":      {testclient.Sign(key, "{}", "{}", "{}", "{}"), "msg_type"},
		"bad parent":   {testclient.Sign(key, header, "[", "{}", "{}"), "parent header"},
		"bad content":  {testclient.Sign(key, header, "{}", "{}", "[]"), "content"},
	} {
		t.Run(name, func(t *testing.T) {
			f := start(t)
			client := f.dealer(f.ShellPort, "")
			client.SendFrames(c.frames...)
			f.wantServed(client)
			f.wantLogged(c.want)
		})
	}
}

func TestReplayIsDroppedOnEveryChannel(t *testing.T) {
	f := start(t)
	frames := testclient.Sign(testclient.Key, `{"msg_type":"execute_request"}`, "{}", "{}", "{}")
	client := f.dealer(f.ShellPort, "")
	client.SendFrames(frames...)
	f.next()
	f.dealer(f.ControlPort, "").SendFrames(frames...)
	f.wantLogged("received before")
	client.SendFrames(frames...)
	f.wantServed(client)
}

func TestReplayMemoryIsBounded(t *testing.T) {
	c := newCodec("key", sha256.New)
	const count = 3*rememberedSignatures + 1
	for i := range count {
		c.replayed(fmt.Sprint(i))
	}
	if kept := len(c.seen) + len(c.older); kept > 2*rememberedSignatures {
		t.Errorf("keeps %d signatures", kept)
	}
	if !c.replayed(fmt.Sprint(count - rememberedSignatures)) {
		t.Error("forgot a recent signature")
	}
}

// recording is a connection that says what it holds and hangs up.
type recording struct {
	net.Conn
	io.Reader
}

func (r recording) Read(p []byte) (int, error)     { return r.Reader.Read(p) }
func (recording) Write(p []byte) (int, error)      { return len(p), nil }
func (recording) Close() error                     { return nil }
func (recording) SetReadDeadline(time.Time) error  { return nil }
func (recording) SetWriteDeadline(time.Time) error { return nil }

// FuzzConnection feeds bytes through the handshake, the framing and the decoder.
func FuzzConnection(f *testing.F) {
	for _, sent := range malformed {
		f.Add([]byte(sent))
	}
	valid := dealerHandshake
	for _, frame := range testclient.Sign("", `{"msg_type":"x"}`, `{"msg_id":"y"}`, "{}", `{"code":"1"}`) {
		valid += string([]byte{moreFlag, byte(len(frame))}) + string(frame)
	}
	f.Add([]byte(valid + "\x00\x00"))
	f.Fuzz(func(t *testing.T, sent []byte) {
		sockets := &Sockets{patience: patience{backlog: 1 << 20}, links: map[*link]bool{}}
		var received [][][]byte
		sockets.converse(recording{Reader: bytes.NewReader(sent)}, channel{kind: "ROUTER", serve: func(p *peer) error {
			for {
				frames, err := p.receive()
				if err != nil {
					return err
				}
				received = append(received, frames)
			}
		}})
		if len(sockets.links) > 0 {
			t.Error("the connection is still tracked")
		}
		for _, frames := range received { // out here, no recover hides a panic
			if _, err := newCodec("unguessable", sha256.New).decode(frames); err == nil {
				t.Errorf("accepted %q without the key", frames)
			}
			unsigned := newCodec("", nil)
			if request, err := unsigned.decode(frames); err == nil {
				_, reply, _ := unsigned.encode(request, "reply", request.Content)
				if _, err := unsigned.decode(reply); err != nil {
					t.Errorf("the reply to %q is malformed: %v", frames, err)
				}
			}
		}
	})
}
