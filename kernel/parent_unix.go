//go:build unix

package kernel

import (
	"errors"
	"os"
	"syscall"
)

// parentProbe returns a test of whether the process pid has ended.
func parentProbe(pid int) func() bool {
	if os.Getppid() == pid { // an orphan is adopted at once, even if its parent stays a zombie
		return func() bool { return os.Getppid() != pid }
	}
	absent := func() bool { return errors.Is(syscall.Kill(pid, 0), syscall.ESRCH) }
	if absent() && os.Getppid() != 1 { // a front end on another host, or outside this container
		return func() bool { return false }
	}
	return absent
}
