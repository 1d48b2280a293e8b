package wire

import (
	"context"
	"fmt"
	"log"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"

	"hindcast/kernel/internal/testclient"
)

type fixture struct {
	*Sockets
	Connection
	t *testing.T

	mu     sync.Mutex
	logged strings.Builder
}

func (f *fixture) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.logged.Write(p)
}

func (f *fixture) wantLogged(text string) {
	f.t.Helper()
	for deadline := time.Now().Add(testclient.Patience); ; time.Sleep(time.Millisecond) {
		f.mu.Lock()
		logged := f.logged.String()
		f.mu.Unlock()
		if strings.Contains(logged, text) {
			return
		}
		if time.Now().After(deadline) {
			f.t.Fatalf("the log %q lacks %q", logged, text)
		}
	}
}

func loopback(t *testing.T) Connection {
	ports := testclient.FreePorts(t)
	return Connection{IP: "127.0.0.1", Key: testclient.Key,
		ShellPort: ports[0], ControlPort: ports[1], StdinPort: ports[2], IOPubPort: ports[3], HeartbeatPort: ports[4]}
}

func start(t *testing.T, changes ...func(*Connection, *patience)) *fixture {
	f := &fixture{Connection: loopback(t), t: t}
	p := patience{handshake: time.Hour, linger: 100 * time.Millisecond, backlog: 256 << 20}
	for _, change := range changes {
		change(&f.Connection, &p)
	}
	var err error
	if f.Sockets, err = listen(f.Connection, log.New(f, "", 0), p); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Close)
	return f
}

func (f *fixture) dealer(port int, identity string) *testclient.Socket {
	return testclient.Open(f.t, testclient.Dial(f.t, port), zmq4.Dealer, identity)
}

func (f *fixture) next() *Message {
	f.t.Helper()
	select {
	case request := <-f.Shell.Messages():
		return request
	case <-time.After(testclient.Patience):
		f.t.Fatal("no request arrived")
		return nil
	}
}

// wantServed checks that the next request to arrive is one that client sends now, and that it gets its reply.
func (f *fixture) wantServed(client *testclient.Socket) {
	f.t.Helper()
	id := client.Send("ping_request", "{}")
	f.Shell.Reply(f.next(), "ping_reply", struct{}{})
	if got := client.Receive().Parent["msg_id"]; got != id {
		f.t.Fatalf("got the reply to %v, want to %v", got, id)
	}
}

func TestReplyEchoesTheParentHeaderAndRouteUntouched(t *testing.T) {
	f := start(t)
	client := f.dealer(f.ShellPort, "")
	const header = `{ "msg_type":"x",  "msg_id":7, "subshell_id":null, "big":12345678901234567890123, "session":"client" }`
	client.SendFrames(append([][]byte{[]byte("hop")}, testclient.Sign(client.Key, header, "{}", "{}", "{}")...)...)
	request := f.next()
	f.Shell.Reply(request, "y", struct{}{})
	f.Shell.Reply(request, "y", struct{}{})
	first, second := client.Receive(), client.Receive()
	if route, parent := string(first.Frames[0]), string(first.Frames[4]); route != "hop" || parent != header {
		t.Errorf("route %q, parent %s", route, parent)
	}
	if first.Header["msg_id"] == second.Header["msg_id"] {
		t.Error("two messages share an id")
	}
	if session := first.Header["session"]; session == "client" || session == "" || session != second.Header["session"] {
		t.Errorf("sessions %v and %v", session, second.Header["session"])
	}
}

func TestEmptyKeyTurnsSigningOff(t *testing.T) {
	f := start(t, func(c *Connection, _ *patience) { c.Key = "" })
	client := f.dealer(f.ShellPort, "")
	client.Key = ""
	f.wantServed(client)
	f.wantServed(client)
}

func TestClientsThatShareAnIdentityEachGetTheirReplies(t *testing.T) {
	f := start(t)
	older, newer := f.dealer(f.ShellPort, "twin"), f.dealer(f.ShellPort, "twin")
	f.wantServed(newer)
	f.wantServed(older)
}

func TestReplyFollowsAClientThatReconnected(t *testing.T) {
	f := start(t)
	old := f.dealer(f.ShellPort, "me")
	id := old.Send("slow_request", "{}")
	request := f.next()
	old.Net.Close()
	<-request.from.link.written
	again := f.dealer(f.ShellPort, "me")
	f.wantServed(again)
	f.Shell.Reply(request, "slow_reply", struct{}{})
	if got := again.Receive().Parent["msg_id"]; got != id {
		t.Errorf("got the reply to %v", got)
	}
}

func TestAskWaitsForTheRequestersOwnConnection(t *testing.T) {
	f := start(t)
	f.dealer(f.StdinPort, "someone else")
	f.dealer(f.ShellPort, "me").Send("execute_request", "{}")
	request := f.next()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := f.Stdin.Ask(ended, request, "input_request", struct{}{}); err == nil {
		t.Error("asked another client")
	}
	go f.Stdin.Ask(t.Context(), request, "input_request", struct{}{})
	if got := f.dealer(f.StdinPort, "me").Receive().Type(); got != "input_request" {
		t.Errorf("got %s", got)
	}
}

func TestHeartbeatEchoes(t *testing.T) {
	f := start(t)
	client := testclient.Open(t, testclient.Dial(t, f.HeartbeatPort), zmq4.Req, "")
	client.SendFrames(nil, []byte("ping"))
	if got, err := client.ZMTP.RecvMsg(); err != nil || fmt.Sprintf("%q", got.Frames) != `["" "ping"]` {
		t.Errorf("got %q, %v", got.Frames, err)
	}
}

func TestZMTPPingIsAnsweredAndIsNoMessage(t *testing.T) {
	f := start(t)
	client := f.dealer(f.ShellPort, "")
	client.ZMTP.SendCmd(zmq4.CmdPing, []byte{0, 0})
	if got, err := client.ZMTP.RecvCmd(); err != nil || got.Name != zmq4.CmdPong {
		t.Errorf("got %v, %v", got, err)
	}
	f.wantServed(client)
}

func TestEachSubscriberIsWelcomedAndGetsItsTopics(t *testing.T) {
	f := start(t)
	all, welcome := testclient.Subscribe(t, f.IOPubPort, "")
	if welcome.Type() != "iopub_welcome" || welcome.Content["subscription"] != "" || len(welcome.Parent) != 0 {
		t.Errorf("got %s", welcome.Frames)
	}
	topic := fmt.Sprint("kernel.", welcome.Header["session"], ".status")
	some, welcome := testclient.Subscribe(t, f.IOPubPort, topic)
	if welcome.Content["subscription"] != topic {
		t.Errorf("got %s", welcome.Frames)
	}
	f.IOPub.Publish(nil, "stream", struct{}{})
	f.IOPub.Publish(nil, "status", struct{}{})
	if first, second := all.Receive().Type(), some.Receive().Type(); first != "stream" || second != "status" {
		t.Errorf("got %s and %s", first, second)
	}
}

func TestCloseDeliversTheLastMessages(t *testing.T) {
	f := start(t, func(_ *Connection, p *patience) { p.linger = testclient.Patience })
	client, _ := testclient.Subscribe(t, f.IOPubPort, "")
	const count = 100 // more than the system's buffers hold
	padding := strings.Repeat("x", 100_000)
	for i := range count {
		f.IOPub.Publish(nil, "stream", map[string]any{"n": i, "text": padding})
	}
	go f.Close()
	for i := range count {
		if got := client.Receive().Content["n"]; got != float64(i) {
			t.Fatalf("message %d is number %v", i, got)
		}
	}
}

func TestIPCReplacesAStaleSocketButNotALiveOne(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Jupyter has no ipc transport on Windows")
	}
	t.Chdir(t.TempDir()) // a socket's path must be short
	stale, err := net.ListenUnix("unix", &net.UnixAddr{Name: "k-1"})
	if err != nil {
		t.Fatal(err)
	}
	stale.SetUnlinkOnClose(false)
	stale.Close()
	f := start(t, func(c *Connection, _ *patience) { c.Transport, c.IP, c.ShellPort = "ipc", "k", 1 })
	if _, err := Listen(f.Connection, log.New(f, "", 0)); err == nil {
		t.Error("a second kernel took over the sockets")
	}
	conn, err := net.Dial("unix", "k-1")
	if err != nil {
		t.Fatal(err)
	}
	f.wantServed(testclient.Open(t, conn, zmq4.Dealer, ""))
	f.Close()
	if left, _ := filepath.Glob("k-*"); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}

func TestUnusableConnectionFilesNameTheCause(t *testing.T) {
	for content, want := range map[string]string{
		`{"ip": "", "iopub_port": 1}`:                      "ip is empty",
		`{"ip": "127.0.0.1"}`:                              "no port",
		`{"ip": "x", "iopub_port": 1, "transport": "udp"}`: `"udp"`,
		`{"signature_scheme": "hmac-md4"}`:                 "hmac-md4",
		`{"curve_secretkey": "abc"}`:                       "CurveZMQ",
		`{"ip": `:                                          "not a Jupyter connection file",
	} {
		path := filepath.Join(t.TempDir(), "kernel.json")
		os.WriteFile(path, []byte(content), 0o600)
		c, err := ReadConnection(path)
		if err == nil {
			_, err = Listen(c, log.Default())
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", content, err, want)
		}
	}
}
