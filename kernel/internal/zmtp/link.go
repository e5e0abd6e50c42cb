package zmtp

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"net"
)

// The wire format, from https://rfc.zeromq.org/spec/23/ and, for PING, /37/.
const (
	greetingSize = 64
	flagMore     = 1
	flagLong     = 2
	flagCommand  = 4
	pingName     = "\x04PING"
	pingTTLSize  = 2
)

// Limits on what a peer sends. Past them, its connection ends.
const (
	maxMessageSize = 64 << 20
	maxFrames      = 1024
	bufferSize     = 16 << 10 // also the limit on a command
)

var errTooLarge = errors.New("message too large")

// A link is the connection as zmq4 sees it. It reads each frame's header first,
// because zmq4 allocates whatever length a peer claims. It keeps commands from
// zmq4, which would answer a PING in the middle of another goroutine's message.
// And it gathers zmq4's many small writes.
type link struct {
	net.Conn
	in  *bufio.Reader
	out *bufio.Writer

	approved     int                  // bytes that may be read before the next header
	size, frames int                  // of the message so far
	pong         func(context []byte) // nil during the handshake
}

func newLink(conn net.Conn) *link {
	return &link{
		Conn:     conn,
		in:       bufio.NewReaderSize(conn, bufferSize),
		out:      bufio.NewWriterSize(conn, bufferSize),
		approved: greetingSize,
	}
}

// establish ends the handshake. From now on writes wait for a flush of out, and
// pong is called for each PING.
func (l *link) establish(pong func(context []byte)) { l.pong = pong }

func (l *link) Write(data []byte) (int, error) {
	if l.pong == nil {
		return l.Conn.Write(data)
	}
	return l.out.Write(data)
}

func (l *link) Read(data []byte) (int, error) {
	for l.approved == 0 {
		if err := l.approveFrame(); err != nil {
			return 0, err
		}
	}
	n, err := l.in.Read(data[:min(len(data), l.approved)])
	l.approved -= n
	return n, err
}

func (l *link) approveFrame() error {
	flags, headerSize, bodySize, err := l.peekHeader()
	if err != nil {
		return err
	}
	if flags&flagCommand != 0 && l.pong != nil {
		return l.takeCommand(headerSize, bodySize)
	}
	l.size += bodySize
	l.frames++
	if l.size > maxMessageSize || l.frames > maxFrames {
		return errTooLarge
	}
	if flags&flagMore == 0 {
		l.size, l.frames = 0, 0
	}
	l.approved = headerSize + bodySize
	return nil
}

func (l *link) peekHeader() (flags byte, headerSize, bodySize int, err error) {
	header, err := l.in.Peek(2)
	if err != nil {
		return 0, 0, 0, err
	}
	if header[0]&flagLong == 0 {
		return header[0], len(header), int(header[1]), nil
	}
	if header, err = l.in.Peek(9); err != nil {
		return 0, 0, 0, err
	}
	size := binary.BigEndian.Uint64(header[1:])
	if size > maxMessageSize {
		return 0, 0, 0, errTooLarge
	}
	return header[0], len(header), int(size), nil
}

func (l *link) takeCommand(headerSize, bodySize int) error {
	frame, err := l.in.Peek(headerSize + bodySize)
	if err != nil {
		return err
	}
	if rest, ok := bytes.CutPrefix(frame[headerSize:], []byte(pingName)); ok && len(rest) >= pingTTLSize {
		l.pong(bytes.Clone(rest[pingTTLSize:]))
	}
	_, err = l.in.Discard(len(frame))
	return err
}
