// Package atomic stands in for sync/atomic.
package atomic

import (
	"sync/atomic"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

type word interface {
	int32 | int64 | uint32 | uint64 | uintptr
}

// The real operations on a word of either size. Each helper below first lets the explorer switch,
// if there is one, and again afterwards.

func as32[T word](p *T) *uint32 { return (*uint32)(unsafe.Pointer(p)) }
func as64[T word](p *T) *uint64 { return (*uint64)(unsafe.Pointer(p)) }

func peek[T word](p *T) T {
	if unsafe.Sizeof(*p) == 4 {
		return T(atomic.LoadUint32(as32(p)))
	}
	return T(atomic.LoadUint64(as64(p)))
}

func apply[T word](p *T, v T, op32 func(*uint32, uint32) uint32, op64 func(*uint64, uint64) uint64) T {
	if unsafe.Sizeof(*p) == 4 {
		return T(op32(as32(p), uint32(v)))
	}
	return T(op64(as64(p), uint64(v)))
}

func load[T word](p *T) T {
	h := before("Load", p)
	return loaded(h, p, peek(p))
}

func store[T word](p *T, v T) {
	h := before("Store", p)
	stored(h, p, apply(p, v, atomic.SwapUint32, atomic.SwapUint64), v)
}

func swap[T word](p *T, v T) T {
	h := before("Swap", p)
	return swapped(h, p, apply(p, v, atomic.SwapUint32, atomic.SwapUint64), v)
}

func add[T word](p *T, delta T) T {
	h := before("Add", p)
	sum := apply(p, delta, atomic.AddUint32, atomic.AddUint64)
	swapped(h, p, sum-delta, sum)
	return sum
}

func and[T word](p *T, mask T) T {
	h := before("And", p)
	old := apply(p, mask, atomic.AndUint32, atomic.AndUint64)
	return swapped(h, p, old, old&mask)
}

func or[T word](p *T, mask T) T {
	h := before("Or", p)
	old := apply(p, mask, atomic.OrUint32, atomic.OrUint64)
	return swapped(h, p, old, old|mask)
}

func compareAndSwap[T word](p *T, old, v T) bool {
	h := before("CompareAndSwap", p)
	if unsafe.Sizeof(*p) == 4 {
		return compared(h, p, old, v, atomic.CompareAndSwapUint32(as32(p), uint32(old), uint32(v)))
	}
	return compared(h, p, old, v, atomic.CompareAndSwapUint64(as64(p), uint64(old), uint64(v)))
}

// before announces a step on *p, and returns the host, or nil outside an exploration. The functions
// that follow end the step, and return its result.
func before[V any](op string, p *V) sched.Host {
	h := sched.Hosting()
	if h != nil {
		h.Before(op, unsafe.Pointer(p), nil)
	}
	return h
}

func after[V, T any](h sched.Host, p *V, changed bool, format string, values ...T) {
	if h == nil {
		return
	}
	if !h.Rehearsal() {
		shown := make([]any, len(values))
		for i, v := range values {
			shown[i] = v
		}
		h.Show(p, format, shown...)
	}
	h.After(run.Changed(changed))
}

func loaded[V, T any](h sched.Host, p *V, v T) T {
	after(h, p, false, "is %s", v)
	return v
}

func stored[V any, T comparable](h sched.Host, p *V, old, v T) { after(h, p, old != v, "= %s", v) }

func swapped[V any, T comparable](h sched.Host, p *V, old, v T) T {
	after(h, p, old != v, "= %s, was %s", v, old)
	return old
}

func compared[V any, T comparable](h sched.Host, p *V, old, v T, won bool) bool {
	if won {
		after(h, p, old != v, "from %s to %s: won", old, v)
	} else {
		after(h, p, false, "from %s to %s: lost", old, v)
	}
	return won
}
