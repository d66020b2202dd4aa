package tsqueue

import (
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/timestamp"
)

// A segment is a stretch of a pool. The producer owns a slot until the pool's top covers it. From
// then on its stamp is fixed, and its value belongs to whoever moves front past it.
type segment[T any] struct {
	ghost  segmentGhost[T]
	values []T
	stamps []timestamp.Timestamp // never falling
	base   uint64                // the index of values[0] in the whole pool

	// next is set once every slot is published. A consumed segment points to itself, so that a
	// goroutine stalled on it keeps no other alive.
	next step.Pointer[segment[T]]

	*marks // in the pool or largeSegment that holds this one
}

// marks are what dequeues write in a segment.
type marks struct {
	front   step.Uint64 // every slot below it is taken
	cleared step.Uint64 // a scan has found that no value in another pool must precede a slot below it
}

// A largeSegment keeps its marks off the cache lines that the producer reads.
type largeSegment[T any] struct {
	segment[T]
	_   cpu.Pad
	own marks
	_   cpu.Pad
}

func (s *segment[T]) size() uint64 { return uint64(len(s.values)) }

// write fills the slots from i on with as many of vs as fit, all stamped ts, and returns how many.
func (s *segment[T]) write(i uint64, ts timestamp.Timestamp, vs []T) uint64 {
	stamps := s.stamps[i:][:copy(s.values[i:], vs)]
	for j := range stamps {
		stamps[j] = ts
	}
	return uint64(len(stamps))
}

func newSegment[T any](base uint64, size int) *segment[T] {
	s := new(largeSegment[T])
	s.values, s.stamps, s.base, s.marks = make([]T, size), make([]timestamp.Timestamp, size), base, &s.own
	return &s.segment
}

func slotBytes[T any]() uintptr { return unsafe.Sizeof(*new(T)) + unsafe.Sizeof(timestamp.Timestamp{}) }
