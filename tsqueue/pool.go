package tsqueue

import (
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/queue"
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

	_       cpu.Pad
	front   step.Uint64 // every slot below it is taken
	cleared step.Uint64 // a scan has found that no value in another pool must precede a slot below it
	_       cpu.Pad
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

func newSegment[T any](base uint64, previousSize int) *segment[T] {
	var v T
	n := queue.NextSlots(previousSize, unsafe.Sizeof(v)+unsafe.Sizeof(timestamp.Timestamp{}))
	return &segment[T]{values: make([]T, n), stamps: make([]timestamp.Timestamp, n), base: base}
}

// The bits of a pool's top word. The rest counts the values published so far.
const (
	borrowed  = 1 << 0 // leased for one call
	owned     = 1 << 1 // leased to a Producer
	leased    = borrowed | owned
	shut      = 1 << 2 // nothing more can be published
	countUnit = 1 << 3
)

// A pool is the paper's single-producer, multi-consumer pool.
type pool[T any] struct {
	ghost poolGhost[T]
	head  step.Pointer[segment[T]]
	swept step.Uint64 // 1 plus the count at which the last sweep found the pool empty

	_    cpu.Pad
	top  step.Uint64 // one word, so that one instruction publishes, ends a lease and learns of a Close
	tail *segment[T] // belongs to the holder of the lease
	_    cpu.Pad
}

// newPool returns an empty pool, leased to the caller.
func newPool[T any](kind uint64) *pool[T] {
	p := &pool[T]{tail: newSegment[T](0, 0)}
	p.head.Store(p.tail)
	p.top.Store(kind)
	return p
}

// tryLease leases p if it is free, and returns its top. The kind of lease is borrowed or owned.
func (p *pool[T]) tryLease(kind uint64) (top uint64, ok bool) {
	top = p.top.Load()
	return top | kind, top&(leased|shut) == 0 && p.top.CompareAndSwap(top, top|kind)
}

// endLease ends the caller's lease. If it fails, p has been shut and nobody can lease it anyway.
func (p *pool[T]) endLease() {
	top := p.top.Load()
	p.top.CompareAndSwap(top, top&^leased)
}

// vacancy returns the first slot that top does not cover. Only the holder of the lease may call it.
func (p *pool[T]) vacancy(top uint64) (*segment[T], uint64) {
	if i := top/countUnit - p.tail.base; i < p.tail.size() {
		return p.tail, i
	}
	return p.grow(), 0
}

func (p *pool[T]) grow() *segment[T] {
	full := p.tail
	p.tail = newSegment[T](full.base+full.size(), len(full.values))
	full.next.Store(p.tail)
	return p.tail
}

// getOldest returns the segment with the oldest value, and the published slots in it from that
// value on. If front == end the pool was empty, with s.base+end values published so far.
func (p *pool[T]) getOldest() (s *segment[T], front, end uint64) {
	for {
		s = p.head.Load()
		front = s.front.Load()
		switch next := s.next.Load(); {
		case next == nil:
			// Only here is the producer's cache line read.
			if end = p.top.Load()/countUnit - s.base; end <= s.size() {
				return s, front, end
			}
		case front < s.size():
			return s, front, s.size()
		case next != s:
			p.head.CompareAndSwap(s, next)
			s.next.Store(s)
		}
	}
}

// shutAt shuts p if it has published count values, and reports whether it is shut with that many.
func (p *pool[T]) shutAt(count uint64) bool {
	top := p.top.Load()
	return top/countUnit == count && (top&shut != 0 || p.top.CompareAndSwap(top, top|shut))
}

func (p *pool[T]) len() uint64 {
	published, s := p.top.Load()/countUnit, p.head.Load()
	return published - min(published, s.base+s.front.Load())
}
