//go:build unix

package kernel

import (
	"os"
	"strconv"
	"syscall"
	"time"
)

// parentGone returns a channel that is closed when the process in JPY_PARENT_PID has ended.
func parentGone(variable string) <-chan struct{} {
	pid, err := strconv.Atoi(variable)
	if err != nil || pid <= 1 {
		return nil
	}
	gone := make(chan struct{})
	// A parent that nobody has reaped still takes signals, but its children get a new parent.
	direct := os.Getppid() == pid
	go func() {
		defer close(gone)
		for range time.Tick(500 * time.Millisecond) {
			if direct && os.Getppid() != pid || syscall.Kill(pid, 0) == syscall.ESRCH {
				return
			}
		}
	}()
	return gone
}
