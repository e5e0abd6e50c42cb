//go:build !amd64 && !arm64

package rtype

import "unsafe"

func stubAddress(int) unsafe.Pointer { return nil }
