// Package maphash stands in for hash/maphash.
//
// The real hash differs between processes even for one seed. So a seed that is made in a run, or while
// packages are initialised, carries a mark. A marked seed selects a hash that does not differ, wherever
// it is used.
package maphash

import (
	"encoding/binary"
	"hash"
	"hash/maphash"
	"reflect"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// The mark is the top 24 bits. A real seed that has them by chance still gets a sound hash.
const (
	mark      = 0xab5157
	markShift = 40
)

func bits(seed *maphash.Seed) *uint64 { return (*uint64)(unsafe.Pointer(seed)) }

// MakeSeed is maphash.MakeSeed.
func MakeSeed() maphash.Seed {
	seed := maphash.MakeSeed()
	if run.Seeded() {
		*bits(&seed) = mark<<markShift | run.Random()>>(64-markShift)
	}
	return seed
}

func marked(seed maphash.Seed) bool {
	if *bits(&seed)>>markShift == mark {
		return true
	}
	if h := sched.Hosting(); h != nil {
		h.Unrepeatable("a maphash seed that was made outside the run, and used" + h.Here())
	}
	return false
}

// Bytes is maphash.Bytes.
func Bytes(seed maphash.Seed, b []byte) uint64 {
	if marked(seed) {
		return run.Hash(*bits(&seed), b)
	}
	return maphash.Bytes(seed, b)
}

// String is maphash.String.
func String(seed maphash.Seed, s string) uint64 {
	if marked(seed) {
		return run.Hash(*bits(&seed), s)
	}
	return maphash.String(seed, s)
}

// Comparable is maphash.Comparable.
func Comparable[T comparable](seed maphash.Seed, v T) uint64 {
	if marked(seed) {
		return run.Hash(*bits(&seed), run.Encode(reflect.ValueOf(&v).Elem()))
	}
	return maphash.Comparable(seed, v)
}

// WriteComparable is maphash.WriteComparable.
func WriteComparable[T comparable](h *Hash, v T) {
	if marked(h.Seed()) {
		h.data += string(run.Encode(reflect.ValueOf(&v).Elem()))
		return
	}
	maphash.WriteComparable(&h.real, v)
}

// Hash has the methods of the real one.
type Hash = hasher

type hasher struct {
	real   maphash.Hash
	seeded bool
	data   string // what has been written, under a marked seed
}

func (h *hasher) Seed() maphash.Seed {
	if !h.seeded {
		h.SetSeed(MakeSeed())
	}
	return h.real.Seed()
}

func (h *hasher) SetSeed(seed maphash.Seed) {
	h.real.SetSeed(seed)
	h.seeded, h.data = true, ""
}

func (h *hasher) WriteString(s string) (int, error) {
	if marked(h.Seed()) {
		h.data += s
		return len(s), nil
	}
	return h.real.WriteString(s)
}

func (h *hasher) Write(b []byte) (int, error) {
	if marked(h.Seed()) {
		return h.WriteString(string(b))
	}
	return h.real.Write(b)
}

func (h *hasher) WriteByte(b byte) error {
	_, err := h.Write([]byte{b})
	return err
}

func (h *hasher) Sum64() uint64 {
	if seed := h.Seed(); marked(seed) {
		return String(seed, h.data)
	}
	return h.real.Sum64()
}

func (h *hasher) Reset()              { h.SetSeed(h.Seed()) }
func (h *hasher) Sum(b []byte) []byte { return binary.LittleEndian.AppendUint64(b, h.Sum64()) }
func (h *hasher) Size() int           { return h.real.Size() }
func (h *hasher) BlockSize() int      { return h.real.BlockSize() }

func (h *hasher) Clone() (hash.Cloner, error) {
	h.Seed()
	clone := *h
	return &clone, nil
}
