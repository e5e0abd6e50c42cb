package solverlib

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/stackel/stackel/solverlib/internal/expr"
)

// contain, when deferred, turns a panic below the package's edge into its
// caller's error, so that a sweep loses one row and a command says what happened.
func contain(err *error) {
	cause := recover()
	if failure, ok := cause.(error); ok && errors.Is(failure, expr.ErrTooLarge) {
		*err = failure
	} else if cause != nil {
		*err = fmt.Errorf("a fault in stackel, please report it with the model: %v\n%s", cause, debug.Stack())
	}
}
