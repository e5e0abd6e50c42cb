package rt

import "time"

// Go's own test for a deadlock never fires in a process that has other work. A run
// is taken for deadlocked when all threads have waited, with none coming or going,
// for so many looks in a row.
const (
	lookInterval = 100 * time.Millisecond
	quietLooks   = 10
)

// FailOnDeadlock makes Do end in Deadlock if all threads wait for each other. The
// caller must know that no timer, signal or compiled goroutine can wake them.
func (r *Run) FailOnDeadlock() {
	go func() {
		ticker := time.NewTicker(lookInterval)
		defer ticker.Stop()
		var lastWaits uint64
		for quiet := 0; quiet < quietLooks; quiet++ {
			<-ticker.C
			r.machine.mutex.Lock()
			ended, threads := r.ended, len(r.threads)
			r.machine.mutex.Unlock()
			if ended {
				return
			}
			if waits := r.waits.Load(); waits != lastWaits || int(r.waiting.Load()) != threads {
				lastWaits, quiet = waits, 0
			}
		}
		r.fail(&Failure{Value: Deadlock{}})
	}()
}

// Waiting notes that the thread waits for another, until the result is called.
func (t *Thread) Waiting() (done func()) {
	if t == nil {
		return func() {}
	}
	t.run.waits.Add(1)
	t.run.waiting.Add(1)
	return func() { t.run.waiting.Add(-1) }
}
