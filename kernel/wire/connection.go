package wire

import (
	"bytes"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/json"
	"errors"
	"fmt"
	"hash"
	"io/fs"
	"net"
	"os"
	"strconv"
	"time"
)

// Connection is the content of the connection file that a client starts a kernel with.
type Connection struct {
	Transport       string `json:"transport"`        // "tcp", the default, or "ipc"
	IP              string `json:"ip"`               // an address, or for ipc the stem of the socket files
	Key             string `json:"key"`              // signs messages; empty turns signing off
	SignatureScheme string `json:"signature_scheme"` // "hmac-sha256", the default, or "hmac-sha512"
	ShellPort       int    `json:"shell_port"`       // requests about code
	ControlPort     int    `json:"control_port"`     // interrupt and shutdown
	StdinPort       int    `json:"stdin_port"`       // the kernel's requests for input
	IOPubPort       int    `json:"iopub_port"`       // output and status
	HeartbeatPort   int    `json:"hb_port"`          // echo
}

// ReadConnection reads a connection file.
func ReadConnection(path string) (Connection, error) {
	var file struct {
		Connection
		CurveKey string `json:"curve_secretkey"`
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return Connection{}, err
	}
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &file); err != nil {
		return Connection{}, fmt.Errorf("%s is not a Jupyter connection file: %w", path, err)
	}
	if file.CurveKey != "" {
		return Connection{}, fmt.Errorf("%s asks for CurveZMQ encryption, which this kernel does not offer", path)
	}
	return file.Connection, nil
}

func (c Connection) hash() (func() hash.Hash, error) {
	switch c.SignatureScheme {
	case "", "hmac-sha256":
		return sha256.New, nil
	case "hmac-sha512":
		return sha512.New, nil
	}
	return nil, fmt.Errorf("signature_scheme %q is neither hmac-sha256 nor hmac-sha512", c.SignatureScheme)
}

func (c Connection) listen(port int) (net.Listener, error) {
	if c.IP == "" {
		return nil, errors.New("ip is empty, which would listen on every network; give 127.0.0.1")
	}
	if port <= 0 {
		return nil, errors.New("the connection file gives no port")
	}
	switch c.Transport {
	case "", "tcp":
		host := c.IP
		if host == "*" { // ZeroMQ's spelling
			host = "0.0.0.0"
		}
		return net.Listen("tcp", net.JoinHostPort(host, strconv.Itoa(port)))
	case "ipc":
		path := fmt.Sprint(c.IP, "-", port)
		removeStaleSocket(path)
		return net.Listen("unix", path)
	}
	return nil, fmt.Errorf("transport %q is neither tcp nor ipc", c.Transport)
}

// removeStaleSocket removes what a killed kernel left at path. It spares a
// socket that still answers, and any file with content.
func removeStaleSocket(path string) {
	info, err := os.Lstat(path)
	if err != nil {
		return
	}
	isEmptyFile := info.Mode().IsRegular() && info.Size() == 0
	if info.Mode()&fs.ModeSocket == 0 && !isEmptyFile {
		return
	}
	if live, err := net.DialTimeout("unix", path, time.Second); err == nil {
		live.Close()
		return
	}
	os.Remove(path)
}
