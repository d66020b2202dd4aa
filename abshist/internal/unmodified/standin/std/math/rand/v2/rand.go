// Package rand stands in for math/rand/v2.
package rand

import (
	"math/rand/v2"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A source gives a client its run's numbers, and anybody else the real ones.
type source func() uint64

func (s source) Uint64() uint64 {
	if h := sched.Hosting(); h != nil {
		return h.Random()
	}
	return s()
}

// global is the source of the package's functions.
type global struct{}

func (global) Uint64() uint64 {
	if run.Seeded() {
		return run.Random()
	}
	return rand.Uint64()
}

var shared = rand.New(global{})

// The functions.
var (
	ExpFloat64  = shared.ExpFloat64
	Float32     = shared.Float32
	Float64     = shared.Float64
	Int         = shared.Int
	Int32       = shared.Int32
	Int32N      = shared.Int32N
	Int64       = shared.Int64
	Int64N      = shared.Int64N
	IntN        = shared.IntN
	NormFloat64 = shared.NormFloat64
	Perm        = shared.Perm
	Shuffle     = shared.Shuffle
	Uint        = shared.Uint
	Uint32      = shared.Uint32
	Uint32N     = shared.Uint32N
	Uint64      = shared.Uint64
	Uint64N     = shared.Uint64N
	UintN       = shared.UintN
)

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr
}

// N is rand.N.
func N[T integer](n T) T {
	if n <= 0 {
		return rand.N(n) // which panics
	}
	return T(shared.Uint64N(uint64(n)))
}

// New is rand.New. A generator that is made outside a run would carry its state from one run to the
// next, so in a run it gives the run's numbers.
func New(src rand.Source) *rand.Rand {
	if src == nil || sched.Hosting() != nil {
		return rand.New(src)
	}
	return rand.New(source(src.Uint64))
}
