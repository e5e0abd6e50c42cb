package rt

import "testing"

func TestGoroutinesDiffer(t *testing.T) {
	other := make(chan uintptr)
	go func() { other <- goroutine() }()
	if own := goroutine(); own == <-other || own != goroutine() {
		t.Error("the number does not tell goroutines apart")
	}
}

//go:noinline
func stackAtDepth(depth int) uintptr {
	var room [1024]byte
	if depth == 0 {
		return stackInUse()
	}
	room[depth] = 1
	return stackAtDepth(depth-1) + uintptr(room[depth-1])
}

func TestStackInUse(t *testing.T) {
	if kilobytes := (stackAtDepth(1000) - stackAtDepth(0)) / 1024; kilobytes < 1000 || kilobytes > 1300 {
		t.Errorf("a thousand frames of a kilobyte take %d", kilobytes)
	}
}
