// Package iter stands in for the standard package's generic functions.
package iter

import "iter"

func Pull[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) {
	var value V
	advance, halt := coroutine(func(pause func() bool) {
		seq(func(v V) bool {
			value = v
			return pause()
		})
	})
	return func() (V, bool) {
		if advance() {
			return value, true
		}
		var zero V
		return zero, false
	}, halt
}

func Pull2[K, V any](seq iter.Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	var key K
	var value V
	advance, halt := coroutine(func(pause func() bool) {
		seq(func(k K, v V) bool {
			key, value = k, v
			return pause()
		})
	})
	return func() (K, V, bool) {
		if advance() {
			return key, value, true
		}
		var zeroKey K
		var zeroValue V
		return zeroKey, zeroValue, false
	}, halt
}

// coroutine returns advance, which runs body to its next pause and reports
// whether there was one, and halt, which makes every pause return false.
// A panic in body is raised again in the caller of either.
func coroutine(body func(pause func() bool)) (advance func() bool, halt func()) {
	resume, paused := make(chan bool), make(chan bool)
	var started, over bool
	var failure any
	run := func() {
		defer func() {
			failure = recover()
			close(paused)
		}()
		wanted := <-resume
		body(func() bool {
			if wanted {
				paused <- true
				wanted = <-resume
			}
			return wanted
		})
	}
	step := func(wanted bool) bool {
		if over || !started && !wanted {
			over = true
			return false
		}
		if !started {
			started = true
			go run()
		}
		resume <- wanted
		over = !<-paused
		if over && failure != nil {
			panic(failure)
		}
		return !over
	}
	return func() bool { return step(true) }, func() { step(false) }
}
