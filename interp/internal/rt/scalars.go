package rt

import (
	"cmp"
	"fmt"
	"io"
	"reflect"
	"strconv"
)

// Extreme returns the built-in max, or else min.
func Extreme(largest bool) Op {
	return func(args []reflect.Value) []reflect.Value {
		best := reflect.New(args[0].Type()).Elem()
		best.Set(args[0])
		for _, v := range args[1:] {
			switch {
			case v.CanFloat():
				best.SetFloat(extreme(largest, best.Float(), v.Float()))
			case v.CanInt():
				best.SetInt(extreme(largest, best.Int(), v.Int()))
			case v.CanUint():
				best.SetUint(extreme(largest, best.Uint(), v.Uint()))
			default:
				best.SetString(extreme(largest, best.String(), v.String()))
			}
		}
		return one(best)
	}
}

func extreme[T cmp.Ordered](largest bool, a, b T) T {
	if largest {
		return max(a, b)
	}
	return min(a, b)
}

// Complex returns the built-in complex with a result of type t.
func Complex(t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		return one(reflect.ValueOf(complex(args[0].Float(), args[1].Float())).Convert(t))
	}
}

// Part returns the built-in imag, or else real, with a result of type t.
func Part(imaginary bool, t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		part := real(args[0].Complex())
		if imaginary {
			part = imag(args[0].Complex())
		}
		return one(reflect.ValueOf(part).Convert(t))
	}
}

// Convert returns the conversion to t, among strings, slices and array pointers.
func Convert(t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		if t.Kind() == reflect.Pointer && args[0].Len() < t.Elem().Len() {
			panic(Error(fmt.Sprintf("runtime error: cannot convert slice with length %d to array or pointer to array with length %d",
				args[0].Len(), t.Elem().Len())))
		}
		return one(args[0].Convert(t))
	}
}

// IntegerToFloat32 returns the conversion to t. Package reflect would round twice, by
// way of float64.
func IntegerToFloat32(t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		if args[0].CanInt() {
			return one(reflect.ValueOf(float32(args[0].Int())).Convert(t))
		}
		return one(reflect.ValueOf(float32(args[0].Uint())).Convert(t))
	}
}

// Print returns the built-in println, or else print.
func Print(w io.Writer, line bool) Op {
	return func(args []reflect.Value) []reflect.Value {
		var text []byte
		for i, v := range args {
			if line && i > 0 {
				text = append(text, ' ')
			}
			text = append(text, printed(v)...)
		}
		if line {
			text = append(text, '\n')
		}
		_, _ = w.Write(text) // print reports no errors
		return nil
	}
}

func printed(v reflect.Value) string {
	switch v.Kind() {
	case reflect.Pointer, reflect.Map, reflect.Chan, reflect.Func, reflect.UnsafePointer:
		return fmt.Sprintf("%#x", v.Pointer())
	case reflect.Slice:
		return fmt.Sprintf("[%d/%d]%#x", v.Len(), v.Cap(), v.Pointer())
	case reflect.Interface:
		if v.IsNil() {
			return "(0x0,0x0)"
		}
		return fmt.Sprintf("(%T,%[1]v)", v.Interface())
	case reflect.String:
		return v.String()
	}
	if v.CanInt() {
		return strconv.FormatInt(v.Int(), 10)
	}
	return fmt.Sprint(v)
}
