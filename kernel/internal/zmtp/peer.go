package zmtp

import (
	"errors"
	"fmt"
	"net"
	"sync"
	"time"

	"github.com/go-zeromq/zmq4"
	"github.com/go-zeromq/zmq4/security/null"
)

const (
	handshakeTime = 30 * time.Second
	// maxBacklog is how many bytes a peer may fall behind before it is cut off.
	maxBacklog = 256 << 20
	// queueCost is charged for a message beside its bytes, so that empty
	// messages fill a queue too.
	queueCost = 128
)

// A peer is one connection, with the messages that wait to be written to it.
type peer struct {
	conn *zmq4.Conn
	link *link

	mu       sync.Mutex
	wake     sync.Cond
	queue    []zmq4.Msg
	bytes    int       // queued or being written
	progress time.Time // when the peer last took a message, or had none to take
	closed   bool
}

func shakeHands(conn net.Conn, kind zmq4.SocketType) (p *peer, err error) {
	defer func() {
		if cause := recover(); cause != nil { // zmq4 trusts the lengths and names in READY
			err = fmt.Errorf("malformed handshake: %v", cause)
		}
	}()
	p = &peer{link: newLink(conn)}
	p.wake.L = &p.mu
	if err := conn.SetDeadline(time.Now().Add(handshakeTime)); err != nil {
		return nil, err
	}
	if p.conn, err = zmq4.Open(p.link, null.Security(), kind, nil, true, nil); err != nil {
		return nil, err
	}
	p.link.establish(func(context []byte) {
		p.enqueue(zmq4.Msg{Type: zmq4.CmdMsg, Frames: Message{context}})
	})
	return p, conn.SetDeadline(time.Time{})
}

func (p *peer) enqueue(message zmq4.Msg) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bytes > maxBacklog {
		p.closeLocked()
	}
	if p.closed {
		return
	}
	if p.bytes == 0 {
		p.progress = time.Now()
	}
	p.queue = append(p.queue, message)
	p.bytes += Message(message.Frames).size() + queueCost
	p.wake.Signal()
}

// backlog returns the bytes that wait, and for how long none has been taken.
func (p *peer) backlog() (bytes int, waited time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bytes == 0 {
		return 0, 0
	}
	return p.bytes, time.Since(p.progress)
}

// writeQueue is the connection's only writer.
func (p *peer) writeQueue() {
	defer p.close()
	for {
		message, last, ok := p.dequeue()
		if !ok {
			return
		}
		err := p.write(message)
		if last {
			err = errors.Join(err, p.link.out.Flush())
		}
		if err != nil {
			return
		}
		p.mu.Lock()
		p.bytes -= Message(message.Frames).size() + queueCost
		p.progress = time.Now()
		p.mu.Unlock()
	}
}

func (p *peer) dequeue() (message zmq4.Msg, last, ok bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for len(p.queue) == 0 && !p.closed {
		p.wake.Wait()
	}
	if p.closed {
		return message, false, false
	}
	message, p.queue[0] = p.queue[0], zmq4.Msg{}
	p.queue = p.queue[1:]
	return message, len(p.queue) == 0, true
}

func (p *peer) write(message zmq4.Msg) error {
	if message.Type == zmq4.CmdMsg {
		return p.conn.SendCmd(zmq4.CmdPong, message.Frames[0])
	}
	return p.conn.SendMsg(message)
}

func (p *peer) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.closeLocked()
}

func (p *peer) closeLocked() {
	p.closed, p.queue = true, nil
	p.link.Close()
	p.wake.Signal()
}
