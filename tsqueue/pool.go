package tsqueue

import (
	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/pace"
	"github.com/commitpoint/commitpoint/timestamp"
)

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

	// The first segment and list come with the pool, and then serve as padding.
	first       segment[T]
	firstMarks  marks
	firstStamps [pace.FirstSlots]timestamp.Timestamp
	alone       poolList[T]
	itself      [1]*pool[T]

	top  step.Uint64 // one word, so that one instruction publishes, ends a lease and learns of a Close
	tail *segment[T] // belongs to the holder of the lease
	_    cpu.Pad
}

// newPool returns an empty pool, leased to the caller.
func newPool[T any](kind uint64) *pool[T] {
	p, values := new(pool[T]), pace.First[T](slotBytes[T]())
	p.first.values, p.first.stamps, p.first.marks = values, p.firstStamps[:len(values)], &p.firstMarks
	p.tail = &p.first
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
func (p *pool[T]) vacancy(top uint64, scale pace.Scale) (*segment[T], uint64) {
	if i := top/countUnit - p.tail.base; i < p.tail.size() {
		return p.tail, i
	}
	return p.grow(scale), 0
}

func (p *pool[T]) grow(scale pace.Scale) *segment[T] {
	full := p.tail
	p.tail = newSegment[T](full.base+full.size(), scale.NextSlots(len(full.values), p.len(), slotBytes[T]()))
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
	published := p.top.Load() / countUnit
	return published - min(published, p.taken())
}

func (p *pool[T]) taken() uint64 {
	s := p.head.Load()
	return s.base + s.front.Load()
}
