package rt

import "sync/atomic"

const (
	// maxStack is the most stack that a goroutine may use, in bytes. It lies well below
	// Go's own limit, which is fatal.
	maxStack = 240 << 20
	// Threads that use more than deepStack share sharedStack, so that an endless
	// recursion in every worker does not exhaust the memory.
	deepStack   = 4 << 20
	sharedStack = 2 * maxStack
	// deferredStack is the room for the deferred calls of an aborted goroutine, which
	// run on top of its whole stack.
	deferredStack = 8 << 20
)

var deepThreads atomic.Int32

func (t *Thread) checkStack() {
	used := stackInUse()
	if t.setDeep(used > deepStack); !t.deep {
		return
	}
	limit := min(maxStack, sharedStack/uintptr(deepThreads.Load()))
	if t.aborted != nil {
		limit = t.abortedAt + deferredStack
	}
	if used > limit {
		t.exhausted = t.aborted != nil
		Abort(Overflow{})
	}
}

func (t *Thread) setDeep(deep bool) {
	if deep == t.deep {
		return
	}
	if t.deep = deep; deep {
		deepThreads.Add(1)
	} else {
		deepThreads.Add(-1)
	}
}

// CheckStack ends a recursion that passes through no interpreted function, as that
// of a value whose embedded interface holds the value itself.
func CheckStack() {
	if stackInUse() <= deepStack {
		return
	}
	if t := Current(); t != nil {
		t.checkStack()
	}
}
