package kernel

import (
	"context"
	"encoding/json"
	"io"
	"sync/atomic"
	"time"
)

const (
	// connectTime is how long a prompt waits for its client's stdin channel,
	// which may connect later than the shell's.
	connectTime = 3 * time.Second
	// endOfInput is what consoles answer for Ctrl-D.
	endOfInput = "\x04"
)

// An input matches the answers on the stdin channel to the open prompt.
type input struct {
	turn chan struct{} // full while a prompt is open
	open atomic.Pointer[prompt]
}

type prompt struct {
	client, id string
	answer     chan string
}

// deliver drops an answer to an earlier prompt, or from a client that was not asked.
func (in *input) deliver(r *request) {
	p := in.open.Load()
	if p == nil || r.kind != "input_reply" || r.client != p.client {
		return
	}
	if r.parentID != "" && r.parentID != p.id { // jupyter_client names no parent
		return
	}
	var reply struct {
		Value string `json:"value"`
	}
	if json.Unmarshal(r.content, &reply) == nil && in.open.CompareAndSwap(p, nil) {
		p.answer <- reply.Value
	}
}

// ask gets a line from the client that sent a cell, as long as that cell runs.
func (k *kernel) ask(ctx context.Context, r *request, finished <-chan struct{}) (string, error) {
	select {
	case k.input.turn <- struct{}{}:
		defer func() { <-k.input.turn }()
	case <-ctx.Done():
		return "", ctx.Err()
	}
	select {
	case <-finished:
		return "", io.EOF
	default:
	}

	message, id := k.session.encode(r.route, r, "input_request", object{"prompt": "", "password": false})
	p := &prompt{client: r.client, id: id, answer: make(chan string, 1)}
	k.input.open.Store(p)
	defer k.input.open.Store(nil)
	connecting, cancel := context.WithTimeout(ctx, connectTime)
	defer cancel()
	if !k.stdin.SendWhenThere(connecting, r.client, message) && ctx.Err() == nil {
		return "", io.EOF
	}

	select {
	case line := <-p.answer:
		if line == endOfInput {
			return "", io.EOF
		}
		return line + "\n", nil
	case <-finished:
		return "", io.EOF
	case <-ctx.Done():
		return "", ctx.Err()
	}
}
