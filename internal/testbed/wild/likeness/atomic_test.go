package likeness

import (
	"sync/atomic"
	"testing"
	"unsafe"
)

type number interface {
	int32 | int64 | uint32 | uint64 | uintptr
}

const arithmetic = "12 12 false true 9 9 1 7 true"

func byFunctions[T number](load func(*T) T, store func(*T, T), cas func(*T, T, T) bool, swap, add, and, or func(*T, T) T) program {
	return func() string {
		p := new(T)
		store(p, 12)
		return say(load(p), swap(p, 5), cas(p, 4, 0), cas(p, 5, 6), add(p, 3), and(p, 3), or(p, 6), load(p), add(p, ^T(7)) == ^T(0))
	}
}

type word[T number] interface {
	Load() T
	Store(T)
	CompareAndSwap(T, T) bool
	Swap(T) T
	Add(T) T
	And(T) T
	Or(T) T
}

func byMethods[T number](w word[T]) program {
	return func() string {
		w.Store(12)
		return say(w.Load(), w.Swap(5), w.CompareAndSwap(4, 0), w.CompareAndSwap(5, 6), w.Add(3), w.And(3), w.Or(6), w.Load(), w.Add(^T(7)) == ^T(0))
	}
}

func TestAtomicIntegers(t *testing.T) {
	for _, p := range []program{
		byFunctions(atomic.LoadInt32, atomic.StoreInt32, atomic.CompareAndSwapInt32, atomic.SwapInt32, atomic.AddInt32, atomic.AndInt32, atomic.OrInt32),
		byFunctions(atomic.LoadInt64, atomic.StoreInt64, atomic.CompareAndSwapInt64, atomic.SwapInt64, atomic.AddInt64, atomic.AndInt64, atomic.OrInt64),
		byFunctions(atomic.LoadUint32, atomic.StoreUint32, atomic.CompareAndSwapUint32, atomic.SwapUint32, atomic.AddUint32, atomic.AndUint32, atomic.OrUint32),
		byFunctions(atomic.LoadUint64, atomic.StoreUint64, atomic.CompareAndSwapUint64, atomic.SwapUint64, atomic.AddUint64, atomic.AndUint64, atomic.OrUint64),
		byFunctions(atomic.LoadUintptr, atomic.StoreUintptr, atomic.CompareAndSwapUintptr, atomic.SwapUintptr, atomic.AddUintptr, atomic.AndUintptr, atomic.OrUintptr),
		byMethods[int32](new(atomic.Int32)), byMethods[int64](new(atomic.Int64)),
		byMethods[uint32](new(atomic.Uint32)), byMethods[uint64](new(atomic.Uint64)), byMethods[uintptr](new(atomic.Uintptr)),
	} {
		hold(t, p, arithmetic)
	}
}

func swaps[T comparable](v interface {
	Load() T
	Store(T)
	Swap(T) T
	CompareAndSwap(T, T) bool
}, a, b T) program {
	return func() string {
		v.Store(a)
		return say(v.Load() == a, v.Swap(b) == a, !v.CompareAndSwap(a, a), v.CompareAndSwap(b, a), v.Load() == a)
	}
}

// rawPointer gives the functions on pointers the form of methods.
type rawPointer struct{ p unsafe.Pointer }

func (r *rawPointer) Load() unsafe.Pointer                 { return atomic.LoadPointer(&r.p) }
func (r *rawPointer) Store(v unsafe.Pointer)               { atomic.StorePointer(&r.p, v) }
func (r *rawPointer) Swap(v unsafe.Pointer) unsafe.Pointer { return atomic.SwapPointer(&r.p, v) }
func (r *rawPointer) CompareAndSwap(old, v unsafe.Pointer) bool {
	return atomic.CompareAndSwapPointer(&r.p, old, v)
}

func TestOtherAtomics(t *testing.T) {
	for _, p := range []program{
		swaps(new(atomic.Bool), true, false), swaps(new(atomic.Pointer[int]), new(int), nil),
		swaps[any](new(atomic.Value), "a", "b"), swaps(new(rawPointer), unsafe.Pointer(new(int)), nil),
	} {
		hold(t, p, "true true true true true")
	}
	hold(t, func() string {
		var v atomic.Value
		v.Store([]int{1})
		return say(v.Load(), failure(func() { v.Store(1) }))
	}, "[1] sync/atomic: store of inconsistently typed value into Value")
}

func TestAtomicsAreSwitchPoints(t *testing.T) {
	hold(t, func() string {
		var lost atomic.Int32
		var kept int64
		increment := func() { lost.Store(lost.Load() + 1); atomic.AddInt64(&kept, 1) }
		together(increment, increment)
		return say(lost.Load(), kept)
	}, "1 2", "2 2")
}

func TestASlotThatIsPublishedBeforeItsPlainWrite(t *testing.T) {
	e := explored(t, func() (got string) {
		var claimed atomic.Bool
		slot := "empty"
		together(func() {
			if claimed.CompareAndSwap(false, true) {
				slot = "full"
			}
		}, func() {
			for !claimed.Load() {
				continue
			}
			got = slot
		})
		return got
	})
	if say(e.outcomes) != "[empty full]" {
		t.Errorf("got %q", e.outcomes)
	}
}
