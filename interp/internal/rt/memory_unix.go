//go:build unix

package rt

import "syscall"

// systemGrants makes the request that Go's runtime would, to which a refusal is fatal.
func systemGrants(size int) bool {
	memory, err := syscall.Mmap(-1, 0, size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	return err == nil && syscall.Munmap(memory) == nil
}
