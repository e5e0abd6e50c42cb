//go:build amd64 || arm64

package rt

// goroutine returns a number that no other live goroutine has.
func goroutine() uintptr

// stackInUse returns how many bytes of its stack the calling goroutine uses.
func stackInUse() uintptr
