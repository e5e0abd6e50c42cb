//go:build amd64 || arm64

package rtype

import "unsafe"

// stubAddress returns the code that jumps into the closure targets[i].
func stubAddress(i int) unsafe.Pointer
