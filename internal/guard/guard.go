// Package guard turns a panic into an error, in a way that an interpreter can see.
// An interpreter must otherwise keep a panic from a goroutine of compiled code,
// which it would end together with the process.
package guard

import (
	"fmt"
	"reflect"
	"runtime"
)

// Call returns the error of do, or its panic as an error.
func Call(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return do()
}

// Active reports whether Call is among the near callers, and would take a panic.
func Active() bool {
	const near = 32
	var callers [near]uintptr
	name := runtime.FuncForPC(reflect.ValueOf(Call).Pointer()).Name()
	frames := runtime.CallersFrames(callers[:runtime.Callers(0, callers[:])])
	for {
		frame, more := frames.Next()
		if frame.Function == name || !more {
			return frame.Function == name
		}
	}
}
