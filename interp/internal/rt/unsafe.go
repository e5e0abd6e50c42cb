package rt

import (
	"reflect"
	"unsafe"
)

// ConvertPointer returns the conversion to t, from or to unsafe.Pointer.
func ConvertPointer(t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		word := reflect.New(args[0].Type())
		word.Elem().Set(args[0])
		return one(reflect.NewAt(t, word.UnsafePointer()).Elem())
	}
}

// Unsafe returns a function of package unsafe, or nil if there is none by that name.
func Unsafe(name string) Op {
	var function func(x reflect.Value, n int) any
	switch name {
	case "Add":
		function = func(x reflect.Value, n int) any { return unsafe.Add(x.UnsafePointer(), n) }
	case "Slice":
		function = func(x reflect.Value, n int) any {
			return reflect.SliceAt(x.Type().Elem(), x.UnsafePointer(), n).Interface()
		}
	case "SliceData":
		function = func(x reflect.Value, _ int) any { return reflect.NewAt(x.Type().Elem(), x.UnsafePointer()).Interface() }
	case "String":
		function = func(x reflect.Value, n int) any { return unsafe.String((*byte)(x.UnsafePointer()), n) }
	case "StringData":
		function = func(x reflect.Value, _ int) any { return unsafe.StringData(x.String()) }
	case "Sizeof":
		function = func(x reflect.Value, _ int) any { return x.Type().Size() }
	case "Alignof":
		function = func(x reflect.Value, _ int) any { return uintptr(x.Type().Align()) }
	default:
		return nil
	}
	return func(args []reflect.Value) []reflect.Value {
		n := 0
		if len(args) > 1 {
			n = integer(args[1])
		}
		return one(reflect.ValueOf(function(args[0], n)))
	}
}
