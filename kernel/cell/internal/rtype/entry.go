package rtype

import (
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

// Entry is an address at which compiled code can call a closure. A method table
// holds bare addresses, so each method needs one of a fixed set of stubs, which
// loads its closure and jumps to it.
type Entry int

const (
	entryCount = 16384 // as in the assembly files
	entrySize  = 32
)

var (
	closures [entryCount]unsafe.Pointer // read by the stubs

	entries struct {
		sync.Mutex
		used     int
		released []Entry
	}
)

// stubs is the code of all entries, and is never called as such.
//
//lint:ignore U1000 the assembly refers to it
func stubs()

func firstStub() unsafe.Pointer

func (e Entry) code() unsafe.Pointer { return unsafe.Add(firstStub(), int(e)*entrySize) }

// NewEntry returns an entry that calls the function f.
func NewEntry(f reflect.Value) (Entry, error) {
	entries.Lock()
	defer entries.Unlock()
	var entry Entry
	switch {
	case entries.used < entryCount:
		entry = Entry(entries.used)
		entries.used++
	case len(entries.released) > 0:
		entry, entries.released = entries.released[0], entries.released[1:]
	default:
		return 0, fmt.Errorf("cells have declared more than %d methods; restart the kernel", entryCount/2)
	}
	closures[entry] = closureOf(f)
	return entry, nil
}

// Release gives the entry up. It is used again only when no other is left.
func (e Entry) Release() {
	entries.Lock()
	defer entries.Unlock()
	entries.released = append(entries.released, e)
}
