package model

import (
	"hash/maphash"
	"sync/atomic"

	"github.com/commitpoint/commitpoint/internal/shallow"
)

// Equal is ==, except that NaN equals NaN.
func Equal[V comparable](a, b V) bool {
	if a == b {
		return true
	}
	return HoldsNaN(a) && sameCopies(a, b)
}

// sameCopies is a function of its own so that Equal's arguments stay off the heap.
func sameCopies[V any](a, b V) bool { return shallow.Same(&a, &b) }

// HoldsNaN reports whether v differs from itself.
func HoldsNaN[V comparable](v V) bool {
	same := v
	return v != same
}

var seed atomic.Pointer[maphash.Seed]

// hashSeed makes the seed at its first use, so that importing this package runs no code.
func hashSeed() maphash.Seed {
	if seed.Load() == nil {
		seed.CompareAndSwap(nil, new(maphash.MakeSeed()))
	}
	return *seed.Load()
}

// Hash returns the same number for values that are [Equal].
func Hash[V comparable](v V) uint64 {
	if HoldsNaN(v) {
		return 0 // maphash gives each NaN a random hash
	}
	return maphash.Comparable(hashSeed(), v)
}
