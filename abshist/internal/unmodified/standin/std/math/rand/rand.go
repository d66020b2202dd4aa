// Package rand stands in for math/rand.
package rand

import (
	"math/rand"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// A source gives a client its run's numbers, and anybody else the real ones.
type source struct{ rand.Source64 }

func (s source) Int63() int64 {
	if h := sched.Hosting(); h != nil {
		return int64(h.Random() >> 1)
	}
	return s.Source64.Int63()
}

func (s source) Uint64() uint64 {
	if h := sched.Hosting(); h != nil {
		return h.Random()
	}
	return s.Source64.Uint64()
}

// global is the source of the package's functions.
type global struct{}

func (global) Int63() int64 {
	if run.Seeded() {
		return int64(run.Random() >> 1)
	}
	return rand.Int63()
}

func (global) Uint64() uint64 {
	if run.Seeded() {
		return run.Random()
	}
	return rand.Uint64()
}

func (global) Seed(seed int64) {
	run.EndInit()   // the caller expects the numbers of that seed
	rand.Seed(seed) //nolint:staticcheck // deprecated, but it is what the caller asked for
}

var shared = rand.New(global{})

// The functions.
var (
	ExpFloat64  = shared.ExpFloat64
	Float32     = shared.Float32
	Float64     = shared.Float64
	Int         = shared.Int
	Int31       = shared.Int31
	Int31n      = shared.Int31n
	Int63       = shared.Int63
	Int63n      = shared.Int63n
	Intn        = shared.Intn
	NormFloat64 = shared.NormFloat64
	Perm        = shared.Perm
	Seed        = global{}.Seed
	Shuffle     = shared.Shuffle
	Uint32      = shared.Uint32
	Uint64      = shared.Uint64
)

// Read is rand.Read.
func Read(p []byte) (int, error) {
	if run.Seeded() {
		return rand.New(global{}).Read(p)
	}
	return rand.Read(p) //nolint:staticcheck // deprecated, but it is what the caller asked for
}

// New is rand.New. A generator that is made outside a run would carry its state from one run to the
// next, so in a run it gives the run's numbers.
func New(src rand.Source) *rand.Rand {
	if sched.Hosting() != nil {
		return rand.New(src)
	}
	return rand.New(source{rand.New(src)})
}
