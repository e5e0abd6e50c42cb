package kernel

import (
	"context"
	"os"
	"strconv"
	"time"
)

const parentPollTime = 500 * time.Millisecond

// watchParent calls stop when the front end that started this process has died,
// so that no kernel is left behind.
func watchParent(ctx context.Context, stop func()) {
	parent, err := strconv.Atoi(os.Getenv("JPY_PARENT_PID"))
	if err != nil || parent <= 0 {
		return
	}
	gone := parentProbe(parent)
	for ticks := time.Tick(parentPollTime); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
			if gone() {
				stop()
			}
		}
	}
}
