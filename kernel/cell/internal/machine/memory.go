package machine

import (
	"fmt"
	"os"
	"sync"
)

const gibibyte = 1 << 30

// memorySize is the machine's memory in bytes, where the system tells, or else a generous guess.
var memorySize = sync.OnceValue(func() float64 {
	var kibibytes float64
	info, _ := os.ReadFile("/proc/meminfo")
	if _, err := fmt.Sscanf(string(info), "MemTotal: %f", &kibibytes); err != nil {
		return 256 * gibibyte
	}
	return kibibytes * 1024
})

// Reserve panics if count values of the given size cannot fit in memory. Trying would end the process.
func Reserve(count int, size uintptr) {
	if bytes := float64(count) * float64(size); bytes > gibibyte && bytes > memorySize() {
		panic(RuntimeError(fmt.Sprintf("runtime error: make: len out of range: %d values need %.0f GiB, more than the %.0f GiB of memory",
			count, bytes/gibibyte, memorySize()/gibibyte)))
	}
}
