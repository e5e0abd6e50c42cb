package zmtp

import (
	"bytes"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// echoing returns a router that sends each message back.
func echoing(t testing.TB) *Socket {
	s, err := Listen(zmq4.Router, "tcp", "127.0.0.1:0")
	check(t, err)
	t.Cleanup(s.Close)
	go s.Serve(func(identity string, message Message) { s.Send(identity, message) })
	return s
}

func dialRaw(t testing.TB, s *Socket) net.Conn {
	raw, err := net.Dial("tcp", s.listener.Addr().String())
	check(t, err)
	t.Cleanup(func() { raw.Close() })
	check(t, raw.SetDeadline(time.Now().Add(time.Minute)))
	return raw
}

// dial returns once the socket knows the peer.
func dial(t testing.TB, s *Socket, identity string) *zmq4.Conn {
	conn, err := zmq4.Open(dialRaw(t, s), null.Security(), zmq4.Dealer, zmq4.SocketIdentity(identity), false, nil)
	check(t, err)
	check(t, conn.SendMsg(zmq4.NewMsgFromString([]string{"", ""})))
	expect(t, conn, "|")
	return conn
}

func expect(t testing.TB, conn *zmq4.Conn, want string) {
	t.Helper()
	message, err := conn.RecvMsg()
	check(t, err)
	if got := string(bytes.Join(message.Frames, []byte("|"))); got != want {
		t.Fatalf("got %.20q, want %.20q", got, want)
	}
}

func TestPingIsAnsweredAndIsNoMessage(t *testing.T) {
	conn := dial(t, echoing(t), "")
	check(t, conn.SendCmd(zmq4.CmdPing, []byte("\x00\x0acontext")))
	check(t, conn.SendMsg(zmq4.NewMsgString("next")))
	pong, err := conn.RecvCmd()
	if err != nil || pong.Name != zmq4.CmdPong || string(pong.Body) != "context" {
		t.Fatalf("got %q, %v", pong, err)
	}
	expect(t, conn, "next")
}

func TestNewestConnectionHoldsAnIdentity(t *testing.T) {
	s := echoing(t)
	old, fresh := dial(t, s, "page"), dial(t, s, "page")
	old.Close()
	dial(t, s, "another")
	s.Send("page", Message{[]byte("reply")})
	expect(t, fresh, "reply")
}

func TestStalledPeersHoldUpNoOther(t *testing.T) {
	s := echoing(t)
	dialRaw(t, s)
	dial(t, s, "frozen")
	reader := dial(t, s, "reader")
	text := strings.Repeat("x", 1<<20)
	for message := (Message{[]byte(text)}); s.Send("frozen", nil); {
		s.Publish(message)
		s.Pace(t.Context())
		expect(t, reader, text)
	}
}

func TestCloseSendsWhatIsQueued(t *testing.T) {
	s := echoing(t)
	conn := dial(t, s, "")
	for range 100 {
		s.Publish(Message{[]byte("last words")})
	}
	s.Close()
	for range 100 {
		expect(t, conn, "last words")
	}
}

func TestOversizedMessagesEndTheirConnection(t *testing.T) {
	s := echoing(t)
	for _, wire := range []string{"\x02\x00\x00\x00\x01\x00\x00\x00\x00", strings.Repeat("\x01\x00", maxFrames+1)} {
		conn := dial(t, s, "")
		_, err := conn.Write([]byte(wire))
		check(t, err)
		if _, err := conn.RecvMsg(); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("after %.12q: %v", wire, err)
		}
	}
}

func TestListenReplacesOnlyALeftover(t *testing.T) {
	for content, replaced := range map[string]bool{"": true, "the user's data": false} {
		t.Chdir(t.TempDir())
		const path = "ipc-1"
		check(t, os.WriteFile(path, []byte(content), 0o600))
		s, err := Listen(zmq4.Router, "unix", path)
		if (err == nil) != replaced {
			t.Errorf("over a file with %q: %v", content, err)
		}
		if err == nil {
			s.Close()
		}
	}
}

// FuzzWire checks that no bytes after a greeting panic or hang the socket.
func FuzzWire(f *testing.F) {
	const ready = "\x04\x1c\x05READY\x0bSocket-Type\x00\x00\x00\x06DEALER"
	greeting := "\xff" + strings.Repeat("\x00", 8) + "\x7f\x03\x00NULL" + strings.Repeat("\x00", 48)
	for _, seed := range []string{ready + "\x01\x01a\x00\x00", ready + "\x04\x05\x04PING", "\x04\x06\x05READY", "\x04\x08\x05READY\x01a"} {
		f.Add(seed)
	}
	s, err := Listen(zmq4.Router, "tcp", "127.0.0.1:0")
	check(f, err)
	f.Cleanup(s.Close)
	f.Fuzz(func(_ *testing.T, wire string) {
		ours, theirs := net.Pipe()
		go func() { _, _ = io.Copy(io.Discard, theirs) }()
		go func() {
			_, _ = io.WriteString(theirs, greeting+wire)
			theirs.Close()
		}()
		s.servePeer(ours, func(identity string, message Message) { s.Send(identity, message) })
	})
}
