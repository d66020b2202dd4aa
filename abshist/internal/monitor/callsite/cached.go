//go:build abshist && amd64

package callsite

import (
	"runtime"
	"slices"
	"sync/atomic"
	"unsafe"
)

// A chain is the return addresses of the innermost frames, and then zeros. A call that is inlined has
// none. A wrapper that the compiler made has one, though the runtime does not count it.
type chain [10]uintptr

// wrappers is how many of those a key allows for.
const wrappers = 2

type answer struct {
	key  chain
	skip int
	pc   uintptr
}

const answerBits = 12

var answers [1 << answerBits]atomic.Pointer[answer]

// PC returns the first result of runtime.Callers(skip+1) in its caller, or 0 if there is none.
func PC(skip int) uintptr { return lookUp([2]uintptr{}, skip+1) }

// lookUp counts its own caller as 0. An array is passed on the stack, so anchor lies just above lookUp's own return address.
//
//go:noinline
func lookUp(anchor [2]uintptr, skip int) uintptr {
	var key chain
	if skip < 0 || skip >= len(key)-wrappers {
		return walk(skip + 1)
	}
	hash, whole := read(&anchor, key[:skip+1+wrappers])
	place := &answers[hash>>(64-answerBits)]
	if a := place.Load(); a != nil && a.key == key && a.skip == skip {
		return a.pc
	}

	pcs := make([]uintptr, 4*len(key))
	runtime.Callers(2, pcs)
	counted := 0 // frames of key that stand for at least one call each
	for _, pc := range key {
		if pc != 0 && slices.Contains(pcs, pc) {
			counted++
		}
	}
	if counted > skip || counted > 0 && whole {
		place.Store(&answer{key: key, skip: skip, pc: pcs[skip]})
	}
	return pcs[skip]
}

// read fills addresses, starting with that of the function which was passed anchor. It returns their
// hash, and whether they are all that the stack has.
//
//go:nocheckptr
//go:norace
func read(anchor *[2]uintptr, addresses []uintptr) (hash uint64, whole bool) {
	type frame struct{ outer, returnsTo uintptr }
	const largestFrame = 1 << 16 // a longer way may lead off the goroutine's stack, to C's
	f := (*frame)(unsafe.Add(unsafe.Pointer(anchor), -int(unsafe.Sizeof(frame{}))))
	for i := range addresses {
		addresses[i] = f.returnsTo
		hash = (hash + uint64(f.returnsTo)) * 0x9e3779b97f4a7c15
		way := f.outer - uintptr(unsafe.Pointer(f))
		if way > largestFrame {
			return hash, f.outer == 0
		}
		f = (*frame)(unsafe.Add(unsafe.Pointer(f), way))
	}
	return hash, false
}
