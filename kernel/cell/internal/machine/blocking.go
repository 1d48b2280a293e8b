package machine

import (
	"reflect"
	"sync"
	"time"
)

// Select is reflect.Select, except that it gives up when the run stops. A receive
// that was merely left behind would swallow a value meant for a later cell.
func (f *Frame) Select(cases []reflect.SelectCase) (chosen int, received reflect.Value, ok bool) {
	stop := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(f.thread.stopping())}
	chosen, received, ok = reflect.Select(append(cases, stop))
	if chosen == len(cases) {
		f.thread.exit()
	}
	return chosen, received, ok
}

// stopping returns a channel that is closed when the thread must stop waiting.
func (t *thread) stopping() <-chan struct{} {
	if t.ending == nil {
		return t.run.stopping
	}
	late := make(chan struct{}) // a deferred call is waiting
	time.AfterFunc(grace, func() { close(late) })
	return late
}

// Sleep is time.Sleep, ended by an interrupt.
func (m *Machine) Sleep(d time.Duration) {
	t := m.thread()
	if t == nil {
		time.Sleep(d)
		return
	}
	select {
	case <-time.After(d):
	case <-t.stopping():
		t.exit()
	}
}

// Lock takes a lock, and gives it back if the cell was interrupted meanwhile.
func (m *Machine) Lock(lock sync.Locker) {
	lock.Lock()
	if t := m.thread(); t != nil && *t.stopped {
		lock.Unlock()
		t.exit()
	}
}

// Mutex is a sync.Mutex or a sync.RWMutex.
type Mutex interface {
	sync.Locker
	TryLock() bool
}

// Unlock releases a lock on mutex. If nobody holds one, Go would end the process.
func (m *Machine) Unlock(lock sync.Locker, mutex Mutex) {
	if mutex.TryLock() {
		mutex.Unlock()
		m.Abort(Panic, "sync: unlock of unlocked mutex")
	}
	lock.Unlock()
}
