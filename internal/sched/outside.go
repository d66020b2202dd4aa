package sched

import "sync/atomic"

var outside atomic.Int64

// GoOutside starts a goroutine of rewritten code that belongs to no run. The explorer knows such a
// goroutine by this function's name on its stack.
//
//go:noinline
func GoOutside(f func()) {
	outside.Add(1)
	go func() {
		defer outside.Add(-1)
		f()
	}()
}

// AnyOutside reports whether a goroutine of GoOutside has yet to end.
func AnyOutside() bool { return outside.Load() > 0 }
