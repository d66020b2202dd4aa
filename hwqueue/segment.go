package hwqueue

import (
	"math/bits"
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/pace"
)

// A state word describes 32 slots: the low half has a "written" bit for each, and the high half a
// "passed" bit. Bits are only ever set, and whichever is set first decides the slot for good:
//
//	neither        a hole, if the slot is reserved
//	written first  live: it holds a value until front moves beyond it
//	passed first   dequeues no longer look here; the value, if one comes, goes to the late list
//
// A live slot's passed bit is never set.
const wordSlots = 32

func live(word uint64) uint32   { return uint32(word) &^ passed(word) }
func passed(word uint64) uint32 { return uint32(word >> wordSlots) }

// span returns the bits for the slots from k up to end that share k's word, and the slot after them.
func span(k, end uint64) (mask uint32, next uint64) {
	next = min(end, k-k%wordSlots+wordSlots)
	return uint32((1<<(next-k) - 1) << (k % wordSlots)), next
}

// A cursor holds front, below which every slot is taken or passed; how many of those were taken; and
// the end of the live slots that have been seen to follow front. Dequeues take those without reading a
// state word, whose cache line a producer may be writing.
type cursor uint64

func (c cursor) front() uint64   { return uint64(uint16(c)) }
func (c cursor) liveEnd() uint64 { return uint64(uint16(c >> 16)) }
func (c cursor) taken() uint64   { return uint64(c >> 32) }

// taking returns c once the slots from k up to front are taken.
func (c cursor) taking(k, front, liveEnd uint64) cursor {
	return cursor((c.taken()+front-k)<<32 | liveEnd<<16 | front)
}

// A segment is a stretch of the paper's infinite array.
type segment[T any] struct {
	ghost segmentGhost[T]
	slots []T    // a slot belongs to its producer until it is live, then to whoever moves front past it
	base  uint64 // the index of slots[0] in the whole array

	takenBefore step.Uint64 // the slots taken in earlier segments, set before this is head

	// next is nil until the slots run out. A segment with no slots ends a sealed array. A consumed
	// segment points to itself, so that a goroutine stalled on it keeps no other alive.
	next step.Pointer[segment[T]]

	// These point into the smallSegment or largeSegment that holds this one.
	cursor *step.Uint64
	back   *step.Uint64 // see reserved
	state  []step.Uint64
}

// A smallSegment has the slots of one state word. It is used up before padding could pay.
type smallSegment[T any] struct {
	segment[T]
	words [3]step.Uint64
}

func (s *smallSegment[T]) init(slots []T) *segment[T] {
	s.slots, s.cursor, s.back, s.state = slots, &s.words[0], &s.words[1], s.words[2:]
	return &s.segment
}

// A largeSegment keeps what consumers write and what producers write on separate cache lines.
type largeSegment[T any] struct {
	segment[T]
	_        cpu.Pad
	consumed step.Uint64
	_        cpu.Pad
	reserved step.Uint64
	_        cpu.Pad
	words    [pace.MaxSlots / wordSlots]step.Uint64
}

func newSegment[T any](size int) *segment[T] {
	slots := make([]T, size)
	if size <= wordSlots {
		return new(smallSegment[T]).init(slots)
	}
	s := new(largeSegment[T])
	s.slots, s.cursor, s.back, s.state = slots, &s.consumed, &s.reserved, s.words[:]
	return &s.segment
}

func slotBytes[T any]() uintptr { return unsafe.Sizeof(*new(T)) }

func (s *segment[T]) size() uint64 { return uint64(len(s.slots)) }

// reserved reads back, below which every slot is reserved. That is the low half of its word, and may
// run past the last slot. In a bounded array the high half is the end of the slots known to have room.
func (s *segment[T]) reserved() uint64 { return min(uint64(uint32(s.back.Load())), s.size()) }

func (s *segment[T]) word(k uint64) *step.Uint64 { return &s.state[k/wordSlots] }

// following returns the segment that took over from s, or nil. It is s if s is consumed.
func (s *segment[T]) following() *segment[T] {
	if next := s.next.Load(); next == s || next != nil && next.size() > 0 {
		return next
	}
	return nil
}

// liveEnd returns the first slot from k on that is not live.
func (s *segment[T]) liveEnd(k uint64) uint64 {
	for k < s.size() {
		run := uint64(bits.TrailingZeros32(^(live(s.word(k).Load()) >> (k % wordSlots))))
		if k += run; run == 0 || k%wordSlots != 0 {
			break
		}
	}
	return k
}

// firstLive returns the first live slot from k up to end, or end.
func (s *segment[T]) firstLive(k, end uint64) uint64 {
	for k < end {
		mask, next := span(k, end)
		if found := live(s.word(k).Load()) & mask; found != 0 {
			return k - k%wordSlots + uint64(bits.TrailingZeros32(found))
		}
		k = next
	}
	return end
}

func (s *segment[T]) isLive(k uint64) bool {
	return k < s.size() && live(s.state[k/wordSlots].Load())>>(k%wordSlots)&1 != 0
}

// countLive returns the number of live slots from k up to end.
func (s *segment[T]) countLive(k, end uint64) (n uint64) {
	for k < end {
		mask, next := span(k, end)
		n += uint64(bits.OnesCount32(live(s.word(k).Load()) & mask))
		k = next
	}
	return n
}

// pass passes the holes from k up to end, lowest first. It gives up if one of them is live by now.
func (s *segment[T]) pass(k, end uint64) bool {
	for k < end {
		mask, next := span(k, end)
		word := s.word(k).Load()
		if live(word)&mask != 0 {
			return false
		}
		if s.word(k).CompareAndSwap(word, word|uint64(mask)<<wordSlots) {
			k = next
		}
	}
	return true
}

// passAll passes every slot that is not live, reserved or not.
func (s *segment[T]) passAll() {
	for k := uint64(0); k < s.size(); {
		word := s.word(k).Load()
		if s.word(k).CompareAndSwap(word, word|uint64(^live(word))<<wordSlots) {
			k += wordSlots
		}
	}
}
