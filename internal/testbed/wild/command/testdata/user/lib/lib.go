//go:build !never
// +build !never

// Package lib is written in a Go without generics.
package lib

import "sync/atomic"

// Increment can lose an update.
func Increment(n *int32) {
	done := make(chan struct{})
	go func() {
		close(done)
	}()
	<-done

	atomic.StoreInt32(n, atomic.LoadInt32(n)+1)
}

// Shared reports whether a loop's iterations share their variable, as they did before Go 1.22.
func Shared() bool {
	var seen []*int
	for k := range map[int]bool{1: true, 2: true} {
		seen = append(seen, &k)
	}
	return seen[0] == seen[1]
}
