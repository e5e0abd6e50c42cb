package host

import (
	"sync"
	"time"

	"github.com/stackel/stackel/interp/internal/rt"
)

func sleep(duration time.Duration) {
	timer := time.NewTimer(duration)
	defer timer.Stop()
	rt.Await(timer.C)
}

// afterFunc fails at once on a nil function, which is fatal when the timer fires.
func afterFunc(duration time.Duration, f func()) *time.Timer {
	if f == nil {
		rt.PanicNil()
	}
	return time.AfterFunc(duration, f)
}

func syncTable() map[string]any {
	return map[string]any{
		"(*sync.WaitGroup).Wait":  func(group *sync.WaitGroup) { await(group.Wait, func() {}) },
		"(*sync.WaitGroup).Go":    goInGroup,
		"(*sync.Mutex).Lock":      func(m *sync.Mutex) { lock(m) },
		"(*sync.RWMutex).Lock":    func(m *sync.RWMutex) { lock(m) },
		"(*sync.Mutex).Unlock":    func(m *sync.Mutex) { release(m.TryLock, m.Unlock, m.Unlock) },
		"(*sync.RWMutex).Unlock":  func(m *sync.RWMutex) { release(m.TryRLock, m.RUnlock, m.Unlock) },
		"(*sync.RWMutex).RLock":   func(m *sync.RWMutex) { readLocker{m}.Lock() },
		"(*sync.RWMutex).RUnlock": func(m *sync.RWMutex) { readLocker{m}.Unlock() },
		"(*sync.RWMutex).RLocker": func(m *sync.RWMutex) sync.Locker { return readLocker{m} },
		"(*sync.Cond).Wait":       waitForSignal,
	}
}

type readLocker struct{ m *sync.RWMutex }

func (r readLocker) Lock() {
	if !r.m.TryRLock() {
		await(r.m.RLock, r.m.RUnlock)
	}
}

func (r readLocker) Unlock() { release(r.m.TryLock, r.m.Unlock, r.m.RUnlock) }

// waitForSignal first makes sure that there is a lock for Wait to release.
func waitForSignal(cond *sync.Cond) {
	defer rt.Current().Waiting()()
	switch m := cond.L.(type) {
	case *sync.Mutex:
		release(m.TryLock, m.Unlock, cond.Wait)
	case *sync.RWMutex:
		release(m.TryRLock, m.RUnlock, cond.Wait)
	default:
		cond.Wait()
	}
}

// goInGroup starts the goroutine as the cell's own, so that the cell fails with it.
func goInGroup(group *sync.WaitGroup, work func()) {
	group.Add(1)
	rt.Current().Start(work, group.Done)
}

func lock(m interface {
	sync.Locker
	TryLock() bool
}) {
	if !m.TryLock() {
		await(m.Lock, m.Unlock)
	}
}

// release panics where Go would end the process: if probe can take the lock, the
// caller does not hold it.
func release(probe func() bool, undoProbe, unlock func()) {
	if probe() {
		undoProbe()
		panic(rt.Error("sync: unlock of unlocked mutex"))
	}
	unlock()
}

// await calls wait on a goroutine of its own, so that an interrupt can end the
// waiting. If wait returns after that, undo gives back what it took.
func await(wait, undo func()) {
	defer rt.Current().Waiting()()
	done, abandoned := make(chan any), rt.Current().Context().Done()
	go func() {
		defer func() {
			failure := recover()
			select {
			case done <- failure:
			case <-abandoned:
				if failure == nil {
					undo()
				}
			}
		}()
		wait()
	}()
	if failure := rt.Await(done); failure != nil {
		panic(failure)
	}
}
