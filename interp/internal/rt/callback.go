package rt

import (
	"context"
	"math"
	"reflect"

	"github.com/stackel/stackel/internal/guard"
)

// callBack serves an obedient function, which must live to return its results. An
// interrupt ends only the callback.
func (t *Thread) callBack(body *Body, args []reflect.Value) (results []reflect.Value) {
	t.callbacks++
	defer func() { t.callbacks-- }()
	state := t.try(func() { results = t.call(body, args) })
	switch {
	case state == nil:
		return results
	case !state.interrupted():
		t.unwinding = state
		Panic(state.Value)
	}
	return body.noResults()
}

// callFromOutside serves a goroutine that compiled code started. A panic there
// would end the process, so it stops the cell instead, unless a guard waits for it.
func (f *Func) callFromOutside(captured, args []reflect.Value) (results []reflect.Value) {
	t := f.machine.current.Load().newThread()
	t.borrowed, t.patient = true, 1
	var state *panicState
	t.serve(func() {
		if state = t.try(func() { results = f.call(captured, args) }); state != nil && (state.final() || !guard.Active()) {
			if state.InGoroutine = true; !state.final() { // Abort has reported those
				t.run.fail(&state.Failure)
			}
			state, results = nil, f.body.Load().noResults()
		}
	}, func(*Failure) {})
	if state != nil {
		t.run.passedOn.Store(&state.Failure)
		Panic(state.Value)
	}
	return results
}

// noResults stands for the results of a call that did not end: NaN, an error, or zero.
func (b *Body) noResults() (results []reflect.Value) {
	for out := range b.Signature.Outs() {
		result := reflect.New(out).Elem()
		if result.CanFloat() {
			result.SetFloat(math.NaN())
		} else if out == reflect.TypeFor[error]() {
			result.Set(reflect.ValueOf(context.Canceled))
		}
		results = append(results, result)
	}
	return results
}
