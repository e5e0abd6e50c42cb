package rt

import "reflect"

// MakeChan returns the operation make(t, size).
func MakeChan(t reflect.Type) Op {
	both := reflect.ChanOf(reflect.BothDir, t.Elem())
	return func(args []reflect.Value) []reflect.Value {
		size := integer(args[0])
		if size < 0 || tooLarge(t.Elem(), size) {
			panic(Error("makechan: size out of range"))
		}
		return one(reflect.MakeChan(both, size).Convert(t))
	}
}

// Send is the statement channel <- value.
func Send(args []reflect.Value) []reflect.Value {
	if !args[0].TrySend(args[1]) {
		wait([]reflect.SelectCase{{Dir: reflect.SelectSend, Chan: args[0], Send: args[1]}})
	}
	return nil
}

// Receive is value, ok := <-channel.
func Receive(args []reflect.Value) []reflect.Value {
	value, ok := args[0].TryRecv()
	if !ok {
		_, value, ok = wait([]reflect.SelectCase{{Dir: reflect.SelectRecv, Chan: args[0]}})
	}
	return []reflect.Value{value, reflect.ValueOf(ok)}
}

// Select returns a select statement. It takes the channel of each case, and after
// it the value if the case sends. It gives the chosen case (-1 for the default),
// whether a value was received, and a value for each case that receives.
func Select(directions []reflect.SelectDir, blocking bool) Op {
	return func(args []reflect.Value) []reflect.Value {
		cases := make([]reflect.SelectCase, len(directions), len(directions)+1)
		for i, direction := range directions {
			cases[i], args = reflect.SelectCase{Dir: direction, Chan: args[0]}, args[1:]
			if direction == reflect.SelectSend {
				cases[i].Send, args = args[0], args[1:]
			}
		}
		choose := wait
		if !blocking {
			choose = attempt
		}
		chosen, value, ok := choose(cases)
		results := []reflect.Value{reflect.ValueOf(chosen), reflect.ValueOf(ok)}
		for i, c := range cases {
			switch {
			case c.Dir == reflect.SelectSend:
			case i == chosen:
				results = append(results, value)
			default:
				results = append(results, reflect.Zero(c.Chan.Type().Elem()))
			}
		}
		return results
	}
}

func attempt(cases []reflect.SelectCase) (int, reflect.Value, bool) {
	chosen, value, ok := reflect.Select(append(cases, reflect.SelectCase{Dir: reflect.SelectDefault}))
	if chosen == len(cases) {
		chosen = -1
	}
	return chosen, value, ok
}

// wait blocks on the cases until one is ready or the run is stopped.
func wait(cases []reflect.SelectCase) (int, reflect.Value, bool) {
	t := Current()
	defer t.Waiting()()
	stop := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(t.Context().Done())}
	chosen, value, ok := reflect.Select(append(cases, stop))
	if chosen == len(cases) {
		Abort(Interrupt{})
	}
	// The other side may have been stopped, and have closed the channel on its way out.
	Poll(t)
	return chosen, value, ok
}

// Close is the built-in close.
func Close(args []reflect.Value) []reflect.Value {
	args[0].Close()
	return nil
}
