// Package progress carries news of long work from the code that does it to
// the code that shows it, through a context.
package progress

import "context"

// A Report is the state of a piece of work.
type Report struct {
	Task        string // what is being done, such as "solving"
	Done, Total int    // Total is 0 where it is not known
	Best        string // the best value so far, or empty
	Finished    bool   // the last report of this task
}

// A Listener takes reports, from any goroutine, and returns quickly.
type Listener func(Report)

type key struct{}

// With returns a context whose work reports to listener. A nil listener
// silences the work, as when it is one step of a larger task.
func With(ctx context.Context, listener Listener) context.Context {
	return context.WithValue(ctx, key{}, listener)
}

// From returns the listener of ctx, or nil.
func From(ctx context.Context) Listener {
	listener, _ := ctx.Value(key{}).(Listener)
	return listener
}
