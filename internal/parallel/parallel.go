// Package parallel spreads numbered jobs over goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers returns the number of workers to use where the user asked for the
// given number: all cores for zero.
func Workers(asked int) int {
	if asked > 0 {
		return asked
	}
	return runtime.GOMAXPROCS(0)
}

// For calls do for each job below jobs, until ctx ends. A worker, numbered from
// 0, does one job at a time, so it can own a workspace. For the outcome not to
// depend on the number of workers, a job must not depend on which one does it.
// A panic in do is raised again in the caller's goroutine.
func For(ctx context.Context, workers, jobs int, do func(worker, job int)) {
	var (
		next     atomic.Int64
		group    sync.WaitGroup
		panicked atomic.Pointer[any]
	)
	work := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				panicked.CompareAndSwap(nil, &cause)
			}
		}()
		for ctx.Err() == nil && panicked.Load() == nil {
			job := int(next.Add(1) - 1)
			if job >= jobs {
				return
			}
			do(worker, job)
		}
	}
	for worker := 1; worker < min(workers, jobs); worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
	if cause := panicked.Load(); cause != nil {
		panic(*cause)
	}
}
