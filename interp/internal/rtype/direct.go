package rtype

import (
	"reflect"
	"unsafe"
)

// madeFunc is the layout of the closure behind a value of reflect.MakeFunc.
type madeFunc struct {
	code, stackMap, argumentSize, registerMap uintptr
	signature                                 *header
	call                                      func([]reflect.Value) []reflect.Value
}

func madeFuncOf(function reflect.Value) *madeFunc {
	closure := function.Interface()
	return (*madeFunc)((*words)(unsafe.Pointer(&closure)).data)
}

// Unwrap returns the function from which reflect.MakeFunc made a value. To call it
// saves the time and the four kilobytes of stack that reflect.Value.Call takes.
func Unwrap(function reflect.Value) func([]reflect.Value) []reflect.Value {
	return madeFuncOf(function).call
}
