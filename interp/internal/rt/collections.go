package rt

import (
	"fmt"
	"reflect"
	"unicode/utf8"
)

// MaxAllocation bounds one make, in bytes: to run out of memory is fatal, and a
// size beyond this is a typing mistake.
const MaxAllocation = 1 << 35

// askedAllocation is the size from which the system is asked first.
const askedAllocation = 1 << 30

func tooLarge(elem reflect.Type, count int) bool {
	return !Fits(count, int(elem.Size()))
}

// Fits reports whether there is memory for count items of a size.
func Fits(count, size int) bool {
	if count <= 0 || size <= 0 {
		return true
	}
	return count <= MaxAllocation/size && (count*size < askedAllocation || systemGrants(count*size))
}

func integer(v reflect.Value) int {
	if v.CanInt() {
		return int(v.Int())
	}
	return int(v.Uint())
}

// MakeSlice returns the operation make(t, length, capacity).
func MakeSlice(t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		length, capacity := integer(args[0]), integer(args[1])
		if length < 0 || tooLarge(t.Elem(), length) {
			panic(Error("runtime error: makeslice: len out of range"))
		}
		if capacity < length || tooLarge(t.Elem(), capacity) {
			panic(Error("runtime error: makeslice: cap out of range"))
		}
		return one(reflect.MakeSlice(t, length, capacity))
	}
}

// Allocate is new(t), for a type that may be too large.
func Allocate(t reflect.Type) reflect.Value {
	if tooLarge(t, 1) {
		panic(Error(fmt.Sprintf("runtime error: cannot allocate %d bytes", t.Size())))
	}
	return reflect.New(t)
}

// Slice returns the operation x[low:high:max] on a string, a slice or a pointer
// to an array. It takes x and the bounds that are present.
func Slice(hasLow, hasHigh, hasMax bool) Op {
	return func(args []reflect.Value) []reflect.Value {
		x, bounds := args[0], args[1:]
		if x.Kind() == reflect.Pointer {
			x = Deref(x)
		}
		low, high := 0, x.Len()
		if hasLow {
			low, bounds = integer(bounds[0]), bounds[1:]
		}
		if hasHigh {
			high, bounds = integer(bounds[0]), bounds[1:]
		}
		// Slicing a stand-in first gives Go's own error for bad bounds.
		switch {
		case x.Kind() == reflect.String:
			return one(reflect.ValueOf(x.String()[low:high]).Convert(x.Type()))
		case hasMax:
			_ = make([]struct{}, x.Cap())[low:high:integer(bounds[0])]
			return one(x.Slice3(low, high, integer(bounds[0])))
		}
		_ = make([]struct{}, x.Cap())[low:high]
		return one(x.Slice(low, high))
	}
}

// Deref is *pointer.
func Deref(pointer reflect.Value) reflect.Value {
	if pointer.IsNil() {
		PanicNil()
	}
	return pointer.Elem()
}

// Copy is the built-in copy.
func Copy(args []reflect.Value) []reflect.Value {
	return one(reflect.ValueOf(reflect.Copy(args[0], args[1])))
}

// Clear is the built-in clear.
func Clear(args []reflect.Value) []reflect.Value {
	args[0].Clear()
	return nil
}

// MakeMap returns the operation make(t).
func MakeMap(t reflect.Type) Op {
	return func([]reflect.Value) []reflect.Value { return one(reflect.MakeMap(t)) }
}

// Lookup is value, ok := m[key].
func Lookup(args []reflect.Value) []reflect.Value {
	value := args[0].MapIndex(args[1])
	ok := value.IsValid()
	if !ok {
		value = reflect.Zero(args[0].Type().Elem())
	}
	return []reflect.Value{value, reflect.ValueOf(ok)}
}

// Delete is the built-in delete.
func Delete(args []reflect.Value) []reflect.Value {
	args[0].SetMapIndex(args[1], reflect.Value{})
	return nil
}

// An Iterator is the state of a range over a map or a string.
type Iterator struct {
	entries *reflect.MapIter
	text    string
	offset  int
}

// Range starts a range over a map or a string.
func Range(args []reflect.Value) []reflect.Value {
	if args[0].Kind() == reflect.String {
		return one(reflect.ValueOf(&Iterator{text: args[0].String()}))
	}
	return one(reflect.ValueOf(&Iterator{entries: args[0].MapRange()}))
}

// NextRune is one step of a range over a string.
func NextRune(it *Iterator) (ok bool, offset int, r rune) {
	r, size := utf8.DecodeRuneInString(it.text[it.offset:])
	it.offset += size
	return size > 0, it.offset - size, r
}

// NextEntry returns one step of a range over a map of type t: ok, key, value.
func NextEntry(t reflect.Type) Op {
	return func(args []reflect.Value) []reflect.Value {
		entries := args[0].Interface().(*Iterator).entries
		if !entries.Next() {
			return []reflect.Value{reflect.ValueOf(false), reflect.Zero(t.Key()), reflect.Zero(t.Elem())}
		}
		return []reflect.Value{reflect.ValueOf(true), entries.Key(), entries.Value()}
	}
}

// First keeps only the first result of op.
func First(op Op) Op {
	return func(args []reflect.Value) []reflect.Value { return op(args)[:1] }
}
