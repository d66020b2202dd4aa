package step

import (
	stdatomic "sync/atomic"

	"go.uber.org/atomic"

	"github.com/commitpoint/commitpoint/internal/sched"
)

// align64 gives the struct that holds it the alignment that 64-bit atomics need on 32-bit
// targets, and makes go vet report copies.
type align64 = [0]stdatomic.Int64

// Uint64 is an atomic uint64. Its zero value is ready to use.
type Uint64 struct {
	_ align64
	v atomic.Uint64
}

// Load returns the value.
func (x *Uint64) Load() uint64 {
	if sched.Enabled && sched.Installed() {
		announceLoad(x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Uint64) Store(v uint64) {
	if sched.Enabled {
		announceStore(x, v)
	}
	x.v.Store(v)
}

// Swap sets the value and returns the old one.
func (x *Uint64) Swap(v uint64) uint64 {
	if sched.Enabled {
		announceSwap(x, v)
	}
	return x.v.Swap(v)
}

// CompareAndSwap sets the value to v if it is old, and reports whether it did.
func (x *Uint64) CompareAndSwap(old, v uint64) bool {
	if sched.Enabled {
		announceCompareAndSwap(x, old, v)
	}
	return x.v.CompareAndSwap(old, v)
}

// Add adds delta and returns the new value.
func (x *Uint64) Add(delta uint64) uint64 {
	if sched.Enabled {
		announceAdd(x, delta)
	}
	return x.v.Add(delta)
}

// Peek is Load for ghost code: the explorer does not count it as a step.
func (x *Uint64) Peek() uint64 { return x.v.Load() }

// Int64 is an atomic int64. Its zero value is ready to use.
type Int64 struct {
	_ align64
	v atomic.Int64
}

// Load returns the value.
func (x *Int64) Load() int64 {
	if sched.Enabled && sched.Installed() {
		announceLoad(x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Int64) Store(v int64) {
	if sched.Enabled {
		announceStore(x, v)
	}
	x.v.Store(v)
}

// Swap sets the value and returns the old one.
func (x *Int64) Swap(v int64) int64 {
	if sched.Enabled {
		announceSwap(x, v)
	}
	return x.v.Swap(v)
}

// CompareAndSwap sets the value to v if it is old, and reports whether it did.
func (x *Int64) CompareAndSwap(old, v int64) bool {
	if sched.Enabled {
		announceCompareAndSwap(x, old, v)
	}
	return x.v.CompareAndSwap(old, v)
}

// Add adds delta and returns the new value.
func (x *Int64) Add(delta int64) int64 {
	if sched.Enabled {
		announceAdd(x, delta)
	}
	return x.v.Add(delta)
}

// Peek is Load for ghost code: the explorer does not count it as a step.
func (x *Int64) Peek() int64 { return x.v.Load() }

// Bool is an atomic bool. Its zero value is ready to use.
type Bool struct {
	v atomic.Bool
}

// Load returns the value.
func (x *Bool) Load() bool {
	if sched.Enabled && sched.Installed() {
		announceLoad(x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Bool) Store(v bool) {
	if sched.Enabled {
		announceStore(x, v)
	}
	x.v.Store(v)
}

// Swap sets the value and returns the old one.
func (x *Bool) Swap(v bool) bool {
	if sched.Enabled {
		announceSwap(x, v)
	}
	return x.v.Swap(v)
}

// CompareAndSwap sets the value to v if it is old, and reports whether it did.
func (x *Bool) CompareAndSwap(old, v bool) bool {
	if sched.Enabled {
		announceCompareAndSwap(x, old, v)
	}
	return x.v.CompareAndSwap(old, v)
}

// Peek is Load for ghost code: the explorer does not count it as a step.
func (x *Bool) Peek() bool { return x.v.Load() }

// Pointer is an atomic *T. Its zero value is ready to use.
type Pointer[T any] struct {
	v atomic.Pointer[T]
}

// Load returns the value.
func (x *Pointer[T]) Load() *T {
	if sched.Enabled && sched.Installed() {
		announceLoad(x)
	}
	return x.v.Load()
}

// Store sets the value.
func (x *Pointer[T]) Store(v *T) {
	if sched.Enabled {
		announceStore(x, v)
	}
	x.v.Store(v)
}

// Swap sets the value and returns the old one.
func (x *Pointer[T]) Swap(v *T) *T {
	if sched.Enabled {
		announceSwap(x, v)
	}
	return x.v.Swap(v)
}

// CompareAndSwap sets the value to v if it is old, and reports whether it did.
func (x *Pointer[T]) CompareAndSwap(old, v *T) bool {
	if sched.Enabled {
		announceCompareAndSwap(x, old, v)
	}
	return x.v.CompareAndSwap(old, v)
}

// Peek is Load for ghost code: the explorer does not count it as a step.
func (x *Pointer[T]) Peek() *T { return x.v.Load() }
