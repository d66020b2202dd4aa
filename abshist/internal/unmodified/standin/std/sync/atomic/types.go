package atomic

import (
	"sync/atomic"
	"unsafe"
)

type (
	// Int32 is atomic.Int32.
	Int32 = integer[int32, atomic.Int32]
	// Int64 is atomic.Int64.
	Int64 = integer[int64, atomic.Int64]
	// Uint32 is atomic.Uint32.
	Uint32 = integer[uint32, atomic.Uint32]
	// Uint64 is atomic.Uint64.
	Uint64 = integer[uint64, atomic.Uint64]
	// Uintptr is atomic.Uintptr.
	Uintptr = integer[uintptr, atomic.Uintptr]
	// Bool is atomic.Bool.
	Bool = boolean
	// Pointer is atomic.Pointer.
	Pointer[T any] = pointer[T]
	// Value is atomic.Value.
	Value = value
)

// An integer holds the real type, for its size and alignment.
type integer[T word, Real any] struct{ v Real }

func (x *integer[T, _]) word() *T                     { return (*T)(unsafe.Pointer(&x.v)) }
func (x *integer[T, _]) Load() T                      { return load(x.word()) }
func (x *integer[T, _]) Store(v T)                    { store(x.word(), v) }
func (x *integer[T, _]) Swap(v T) T                   { return swap(x.word(), v) }
func (x *integer[T, _]) CompareAndSwap(old, v T) bool { return compareAndSwap(x.word(), old, v) }
func (x *integer[T, _]) Add(delta T) T                { return add(x.word(), delta) }
func (x *integer[T, _]) And(mask T) T                 { return and(x.word(), mask) }
func (x *integer[T, _]) Or(mask T) T                  { return or(x.word(), mask) }

type boolean struct{ v atomic.Bool }

func (x *boolean) Load() bool {
	h := before("Load", x)
	return loaded(h, x, x.v.Load())
}

func (x *boolean) Store(v bool) {
	h := before("Store", x)
	stored(h, x, x.v.Swap(v), v)
}

func (x *boolean) Swap(v bool) bool {
	h := before("Swap", x)
	return swapped(h, x, x.v.Swap(v), v)
}

func (x *boolean) CompareAndSwap(old, v bool) bool {
	h := before("CompareAndSwap", x)
	return compared(h, x, old, v, x.v.CompareAndSwap(old, v))
}

type pointer[T any] struct{ v atomic.Pointer[T] }

func (x *pointer[T]) Load() *T {
	h := before("Load", x)
	return loaded(h, x, x.v.Load())
}

func (x *pointer[T]) Store(v *T) {
	h := before("Store", x)
	stored(h, x, x.v.Swap(v), v)
}

func (x *pointer[T]) Swap(v *T) *T {
	h := before("Swap", x)
	return swapped(h, x, x.v.Swap(v), v)
}

func (x *pointer[T]) CompareAndSwap(old, v *T) bool {
	h := before("CompareAndSwap", x)
	return compared(h, x, old, v, x.v.CompareAndSwap(old, v))
}

// A value's contents need not be comparable, so each write counts as a change.
type value struct{ v atomic.Value }

func (x *value) Load() any {
	h := before("Load", x)
	return loaded(h, x, x.v.Load())
}

func (x *value) Store(v any) {
	h := before("Store", x)
	x.v.Store(v)
	after(h, x, true, "= %s", v)
}

func (x *value) Swap(v any) any {
	h := before("Swap", x)
	old := x.v.Swap(v)
	after(h, x, true, "= %s, was %s", v, old)
	return old
}

func (x *value) CompareAndSwap(old, v any) bool {
	h := before("CompareAndSwap", x)
	won := x.v.CompareAndSwap(old, v)
	after(h, x, won, "won: %s", won)
	return won
}
