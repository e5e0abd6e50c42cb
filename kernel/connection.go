package kernel

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"strconv"

	"github.com/go-zeromq/zmq4"

	"github.com/stackel/stackel/kernel/internal/zmtp"
)

// A connection is the file in which a front end says where to listen.
type connection struct {
	Transport       string `json:"transport"`
	IP              string `json:"ip"`
	ShellPort       int    `json:"shell_port"`
	ControlPort     int    `json:"control_port"`
	StdinPort       int    `json:"stdin_port"`
	IOPubPort       int    `json:"iopub_port"`
	HeartbeatPort   int    `json:"hb_port"`
	Key             string `json:"key"`
	SignatureScheme string `json:"signature_scheme"`
}

func readConnection(path string) (connection, error) {
	c := connection{Transport: "tcp", IP: "127.0.0.1", SignatureScheme: "hmac-sha256"}
	data, err := os.ReadFile(path)
	if err != nil {
		return c, err
	}
	if err := json.Unmarshal(bytes.TrimPrefix(data, []byte("\ufeff")), &c); err != nil {
		return c, fmt.Errorf("%s is not a Jupyter connection file: %w", path, err)
	}
	return c, nil
}

func (c connection) listen(kind zmq4.SocketType, port int) (*zmtp.Socket, error) {
	switch {
	case port <= 0:
		return nil, fmt.Errorf("%d is not a port", port)
	case c.Transport == "ipc":
		return zmtp.Listen(kind, "unix", fmt.Sprintf("%s-%d", c.IP, port))
	case c.Transport != "tcp":
		return nil, fmt.Errorf("the transport %q is neither tcp nor ipc", c.Transport)
	case c.IP == "*":
		c.IP = "0.0.0.0"
	case c.IP == "": // Go would take this for every interface
		c.IP = "127.0.0.1"
	}
	return zmtp.Listen(kind, "tcp", net.JoinHostPort(c.IP, strconv.Itoa(port)))
}

// sockets are a kernel's five channels.
type sockets struct {
	shell, control, stdin, iopub, heartbeat *zmtp.Socket
}

func (c connection) open() (*sockets, error) {
	s := new(sockets)
	for _, channel := range []struct {
		name   string
		socket **zmtp.Socket
		kind   zmq4.SocketType
		port   int
	}{
		{"iopub_port", &s.iopub, zmq4.Pub, c.IOPubPort},
		{"stdin_port", &s.stdin, zmq4.Router, c.StdinPort},
		{"control_port", &s.control, zmq4.Router, c.ControlPort},
		{"hb_port", &s.heartbeat, zmq4.Rep, c.HeartbeatPort},
		{"shell_port", &s.shell, zmq4.Router, c.ShellPort},
	} {
		var err error
		if *channel.socket, err = c.listen(channel.kind, channel.port); err != nil {
			s.close()
			return nil, fmt.Errorf("%s: %w", channel.name, err)
		}
	}
	return s, nil
}

func (s *sockets) close() {
	for _, socket := range []*zmtp.Socket{s.control, s.shell, s.iopub, s.stdin, s.heartbeat} {
		if socket != nil {
			socket.Close()
		}
	}
}
