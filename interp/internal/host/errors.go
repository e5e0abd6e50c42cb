package host

import (
	"errors"
	"reflect"

	"github.com/stackel/stackel/interp/internal/rtype"
)

// errorsAs is errors.As for targets of a cell's types. The runtime takes a cell's
// interface for an empty one, which every error would match.
func (h *Host) errorsAs(err error, target any) bool {
	pointer := reflect.ValueOf(target)
	if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
		return errors.As(err, target)
	}
	variable := pointer.Elem()
	if variable.Kind() != reflect.Interface && !variable.Type().Implements(reflect.TypeFor[error]()) {
		return errors.As(err, target)
	}
	return h.findError(err, variable)
}

func (h *Host) findError(err error, variable reflect.Value) bool {
	if err == nil {
		return false
	}
	if h.Holds(variable.Type(), err) {
		value := reflect.ValueOf(err)
		if variable.Kind() != reflect.Interface {
			value = rtype.Cast(value, variable.Type())
		}
		variable.Set(value)
		return true
	}
	if converter, ok := err.(interface{ As(any) bool }); ok && converter.As(variable.Addr().Interface()) {
		return true
	}
	if joined, ok := err.(interface{ Unwrap() []error }); ok {
		for _, inner := range joined.Unwrap() {
			if h.findError(inner, variable) {
				return true
			}
		}
	}
	return h.findError(errors.Unwrap(err), variable)
}
