package kernel

import (
	"strconv"
	"syscall"
)

// parentGone returns a channel that is closed when the process in JPY_PARENT_PID
// has ended. On Windows the variable holds an inherited handle, not an id.
func parentGone(variable string) <-chan struct{} {
	handle, err := strconv.ParseUint(variable, 10, 64)
	if err != nil || handle == 0 {
		return nil
	}
	gone := make(chan struct{})
	go func() {
		if event, err := syscall.WaitForSingleObject(syscall.Handle(handle), syscall.INFINITE); err == nil && event == syscall.WAIT_OBJECT_0 {
			close(gone)
		}
	}()
	return gone
}
