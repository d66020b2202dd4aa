package atomic

import (
	"sync/atomic"
	"unsafe"
)

// The functions on integers.
var (
	LoadInt32           = load[int32]
	StoreInt32          = store[int32]
	SwapInt32           = swap[int32]
	CompareAndSwapInt32 = compareAndSwap[int32]
	AddInt32            = add[int32]
	AndInt32            = and[int32]
	OrInt32             = or[int32]

	LoadInt64           = load[int64]
	StoreInt64          = store[int64]
	SwapInt64           = swap[int64]
	CompareAndSwapInt64 = compareAndSwap[int64]
	AddInt64            = add[int64]
	AndInt64            = and[int64]
	OrInt64             = or[int64]

	LoadUint32           = load[uint32]
	StoreUint32          = store[uint32]
	SwapUint32           = swap[uint32]
	CompareAndSwapUint32 = compareAndSwap[uint32]
	AddUint32            = add[uint32]
	AndUint32            = and[uint32]
	OrUint32             = or[uint32]

	LoadUint64           = load[uint64]
	StoreUint64          = store[uint64]
	SwapUint64           = swap[uint64]
	CompareAndSwapUint64 = compareAndSwap[uint64]
	AddUint64            = add[uint64]
	AndUint64            = and[uint64]
	OrUint64             = or[uint64]

	LoadUintptr           = load[uintptr]
	StoreUintptr          = store[uintptr]
	SwapUintptr           = swap[uintptr]
	CompareAndSwapUintptr = compareAndSwap[uintptr]
	AddUintptr            = add[uintptr]
	AndUintptr            = and[uintptr]
	OrUintptr             = or[uintptr]
)

// The functions on pointers.
var (
	LoadPointer           = loadPointer
	StorePointer          = storePointer
	SwapPointer           = swapPointer
	CompareAndSwapPointer = compareAndSwapPointer
)

func loadPointer(p *unsafe.Pointer) unsafe.Pointer {
	h := before("Load", p)
	return loaded(h, p, atomic.LoadPointer(p))
}

func storePointer(p *unsafe.Pointer, v unsafe.Pointer) {
	h := before("Store", p)
	stored(h, p, atomic.SwapPointer(p, v), v)
}

func swapPointer(p *unsafe.Pointer, v unsafe.Pointer) unsafe.Pointer {
	h := before("Swap", p)
	return swapped(h, p, atomic.SwapPointer(p, v), v)
}

func compareAndSwapPointer(p *unsafe.Pointer, old, v unsafe.Pointer) bool {
	h := before("CompareAndSwap", p)
	return compared(h, p, old, v, atomic.CompareAndSwapPointer(p, old, v))
}
