// Panics, deferred calls, iterators, goroutines and the errors of the runtime.
package main

import (
	"container/heap"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"runtime"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

var first, second = late() + 1, 2

func late() int { return second * 10 }

func init() { fmt.Println("init", first) }

func catch(label string) {
	r := recover()
	_, isRuntime := r.(runtime.Error)
	fmt.Println(label, r, isRuntime)
}

func try(label string, f func()) {
	defer catch(label)
	f()
}

type guard struct{ name string }

func (g guard) catch() { fmt.Println(g.name, recover()) }

func indirect() { fmt.Println("indirect", recover()) }

func unnamed() (int, string) {
	defer func() { recover() }()
	defer panic("late")
	return 4, "kept"
}

type timeout struct{}

func (timeout) Error() string   { return "slow" }
func (timeout) Timeout() bool   { return true }
func (timeout) Is(e error) bool { return e == io.EOF }

type noisy struct{}

func (*noisy) Error() string { fmt.Println("asked"); return "noisy" }

type queue []int

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i] < q[j] }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(int)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

type reversed struct{ sort.Interface }

func (r reversed) Less(i, j int) bool { return r.Interface.Less(j, i) }

type counting struct {
	io.Reader
	calls int
}

func (c *counting) Read(p []byte) (int, error) { c.calls++; return c.Reader.Read(p) }

func naturals(yield func(int) bool) {
	defer fmt.Println("naturals end")
	for n := 0; yield(n); n++ {
	}
}

func search() (found int) {
	for a := range naturals {
		defer fmt.Println("deferred in loop", a)
		for b := range naturals {
			if b > a {
				break
			}
			if a+b == 3 {
				return a
			}
		}
	}
	return -1
}

func depth(n int) int {
	if n == 0 {
		return 0
	}
	return depth(n-1) + 1
}

func runtimeErrors() {
	var (
		xs      = []int{1, 2, 3}
		n, zero = 5, 0
		p       *guard
		f       func()
		m       map[any]int
		e       error
		c       chan int
		v       any = "s"
	)
	try("slice", func() { _ = xs[1:n] })
	try("slice3", func() { _ = xs[2 : 1+zero : 3] })
	try("string", func() { _ = "abc"[n:] })
	try("index", func() { xs[-n] = 1 })
	try("array", func() { _ = [2]int(xs[:1]) })
	try("make", func() { _ = make([]int, -n) })
	try("field", func() { p.name = "x" })
	try("func", func() { f() })
	try("invoke", func() { _ = e.Error() })
	try("nil map", func() { m[1] = 1 })
	try("unhashable", func() { m = map[any]int{}; m[xs] = 1 })
	try("compare", func() { _ = any(queue{}) == any(queue{}) })
	try("close", func() { close(c) })
	try("send", func() { c = make(chan int); close(c); c <- 1 })
	try("assert", func() { _ = v.(queue) })
	try("assert interface", func() { _ = v.(fmt.Stringer) })
	try("assert nil", func() { _ = e.(timeout) })
	try("modulo", func() { _ = n % zero })
	try("repanic", func() { defer func() { panic(fmt.Sprint("second after ", recover())) }(); panic("first") })
	try("through sort", func() { sort.Slice(xs, func(i, j int) bool { panic(timeout{}) }) })
	try("error", func() { func() { panic(&noisy{}) }() })
	try("indirect", func() { defer func() { indirect() }(); panic("deep") })
	try("method", func() { defer guard{"by value"}.catch(); panic(1) })
	try("bound", func() { bound := (&guard{"bound"}).catch; defer bound(); panic(2) })
	try("interface", func() { var g interface{ catch() } = &guard{"dynamic"}; defer g.catch(); panic(3) })
}

func concurrency() {
	var group sync.WaitGroup
	var total atomic.Int64
	var latest atomic.Pointer[guard]
	results := make(chan int)
	for i := range 50 {
		group.Go(func() { total.Add(int64(i)); latest.Store(&guard{"g"}); results <- i })
	}
	go func() { group.Wait(); close(results) }()
	sum := 0
	for r := range results {
		sum += r
	}
	fmt.Println(sum, total.Load(), latest.Load().name)

	done := make(chan string)
	go func() {
		defer func() { done <- "goexit" }()
		runtime.Goexit()
	}()
	fmt.Println(<-done)
	time.AfterFunc(time.Millisecond, func() { done <- "timer" })
	fmt.Println(<-done)

	ctx, cancel := context.WithTimeout(context.WithValue(context.Background(), guard{"k"}, 7), time.Millisecond)
	defer cancel()
	select {
	case <-done:
	case <-ctx.Done():
		fmt.Println(ctx.Err(), ctx.Value(guard{"k"}))
	}
	once := sync.OnceValue(func() int { fmt.Println("once"); return 1 })
	fmt.Println(once() + once())
	next, stop := iter.Pull(naturals)
	fmt.Println(next())
	fmt.Println(next())
	stop()
	fmt.Println(next())
}

func main() {
	defer fmt.Println("never printed")
	runtimeErrors()
	concurrency()
	fmt.Println(unnamed())
	fmt.Println(search(), depth(20000))

	err := errors.Join(io.ErrClosedPipe, fmt.Errorf("wrapped: %w", timeout{}))
	var slow interface{ Timeout() bool }
	var temporary interface{ Temporary() bool }
	var path *os.PathError
	_, isTimeout := errors.AsType[timeout](err)
	fmt.Println(errors.Is(err, io.EOF), errors.As(err, &slow), slow.Timeout(), errors.As(err, &temporary), errors.As(err, &path), isTimeout)

	q := &queue{5, 2, 8}
	heap.Init(q)
	heap.Push(q, 1)
	fmt.Println(heap.Pop(q), heap.Pop(q))
	sort.Sort(reversed{*q})
	reader := &counting{Reader: strings.NewReader("text")}
	all, _ := io.ReadAll(reader)
	fmt.Println(*q, string(all), reader.calls)
	println("println", 1.5, -2, true, 'x', uint8(3), 1e100, 2+1i, float32(0.1))
	os.Exit(3)
}
