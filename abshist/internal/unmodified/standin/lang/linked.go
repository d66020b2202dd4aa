package lang

import (
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// This file stands in for functions that libraries take from the runtime by go:linkname.

// A Word is an argument. Each library declares these functions with types of its own choice.
type Word struct {
	number  uint64
	address unsafe.Pointer
}

type integer interface {
	~int | ~int32 | ~int64 | ~uint | ~uint32 | ~uint64 | ~uintptr
}

// Number makes a Word of an integer, which may be an address.
func Number[T integer](n T) Word { return Word{number: uint64(n)} }

// Address makes a Word of a pointer.
func Address[P any](p P) Word { return Word{address: *(*unsafe.Pointer)(unsafe.Pointer(&p))} }

func (w Word) pointer() unsafe.Pointer {
	if n := uintptr(w.number); n != 0 {
		return *(*unsafe.Pointer)(unsafe.Pointer(&n))
	}
	return w.address
}

// Seeded reports whether to call Random.
func Seeded() bool { return run.Seeded() }

// Random is fastrand and its kin.
func Random() uint64 { return run.Random() }

// RandomBelow is fastrandn.
func RandomBelow(n Word) uint64 { return Random() >> 32 * n.number >> 32 }

// MemHash is memhash.
func MemHash(p, seed, size Word) uint64 {
	return run.Hash(seed.number, unsafe.Slice((*byte)(p.pointer()), size.number))
}

// MemHash32 is memhash32.
func MemHash32(p, seed Word) uint64 { return MemHash(p, seed, Number(4)) }

// MemHash64 is memhash64.
func MemHash64(p, seed Word) uint64 { return MemHash(p, seed, Number(8)) }

// StrHash is strhash.
func StrHash(p, seed Word) uint64 { return run.Hash(seed.number, *(*string)(p.pointer())) }

// TypeHash is typehash. Its first argument is the type word of an interface value.
func TypeHash(typ, p, seed Word) uint64 {
	words := [2]unsafe.Pointer{typ.pointer()}
	t := reflect.TypeOf(*(*any)(unsafe.Pointer(&words)))
	return run.Hash(seed.number, run.Encode(reflect.NewAt(t, p.pointer()).Elem()))
}

// nanotimeStart is later than any reading that the process may have made before the run.
const nanotimeStart = 1 << 58

// Nanotime is nanotime.
func Nanotime() int64 { return nanotimeStart + int64(run.Now(sched.Hosting())) }

// pins has, for each processor, the client that is pinned to it, or 0.
var pins run.Table[struct{}, []int]

// Pin is procPin. A pinned client can still be preempted, as if the others ran on other processors.
func Pin() int {
	h := sched.Hosting()
	pinned := pins.Of(h, struct{}{})
	if *pinned == nil {
		*pinned = make([]int, runtime.GOMAXPROCS(0))
	}
	if p := slices.Index(*pinned, h.Self()); p >= 0 {
		*depths.Of(h, p)++
		return p
	}
	h.Before("procPin", nil, func() bool { return slices.Contains(*pinned, 0) })
	p := slices.Index(*pinned, 0)
	(*pinned)[p] = h.Self()
	h.After(sched.Acquired)
	return p
}

// depths has, for each processor, how often its client has pinned itself again.
var depths run.Table[int, int]

// Unpin is procUnpin.
func Unpin() {
	h := sched.Hosting()
	pinned := *pins.Of(h, struct{}{})
	p := slices.Index(pinned, h.Self())
	if depth := depths.Of(h, p); *depth > 0 {
		*depth--
		return
	}
	h.Before(sched.OpUnlock, nil, nil)
	pinned[p] = 0
	h.After(sched.Wrote)
}

// Callback returns f for the runtime to call. That may happen on a client's stack with the world
// stopped, where a switch or an allocation is fatal, so f runs without the mark of a client.
// Inlined, the result could stay on the stack of a caller that declares go:noescape.
//
//go:noinline
func Callback[F ~func()](f F) F {
	if f == nil {
		return nil
	}
	return func() {
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(false))
		f()
	}
}
