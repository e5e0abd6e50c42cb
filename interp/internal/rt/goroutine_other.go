//go:build !amd64 && !arm64

package rt

// These are never called: rtype.Supported refuses this processor.

func goroutine() uintptr  { return 0 }
func stackInUse() uintptr { return 0 }
