package tsqueue

import (
	"slices"

	"github.com/commitpoint/commitpoint/abshist/step"
	"github.com/commitpoint/commitpoint/internal/cpu"
	"github.com/commitpoint/commitpoint/internal/pace"
	"github.com/commitpoint/commitpoint/internal/queue"
	"github.com/commitpoint/commitpoint/timestamp"
)

// pools is the time-stamped queue, as a queue.Core.
//
//	pool 0   (1,1) (4,4) (5,5) (6,6) (9,9)        start_ts = 8
//	pool 1   (1,2) (7,7)
//	pool 2   empty
//
// An enqueue stamps its value and appends it to a pool that it has to itself. A dequeue reads
// start_ts, looks at the oldest value of each pool, and removes one than which none is older,
// ignoring those later than start_ts. Above, that is (1,1) or (1,2).
//
// A scan's verdict lasts: whatever is published afterwards overlaps the values that it considered.
// So it clears not one value but a run, up to start_ts and the oldest value of any other pool, and
// later dequeues take from the run without scanning. Once (1,2) is gone, that is (4,4) to (6,6).
//
// The paper has a pool for each thread. Goroutines have no identity and come by the million, so an
// enqueue leases a pool for the length of one call, and adds a pool only if all are leased. Dequeues
// shut and drop pools that stay empty, leased or not; a producer that then fails to publish adds
// a pool with its value already in it. Close shuts all pools in the same way.
//
// Rejected: a pool for each P, which needs the runtime's private pinning or sync.Pool, whose pools
// multiply as the collector drops them.
type pools[T any] struct {
	ghost    ghost[T]
	capacity uint64 // 0 if there is none; see room.go
	scale    pace.Scale
	clock    timestamp.Clock
	reader   timestamp.Reader // clock, if it can be read

	list   step.Pointer[poolList[T]]
	recent step.Pointer[pool[T]] // a hint: the pool to try leasing first

	shared   writer[T]
	noPools  poolList[T]
	ownClock timestamp.CASClock // the default, whose padding serves the fields around it too

	// Written by the enqueues of a bounded queue.
	admitted step.Uint64 // the values that have been given room
	limit    step.Uint64 // the capacity plus an earlier count of those taken
	_        cpu.Pad

	// Written by dequeues.
	run     step.Pointer[segment[T]] // a hint: the segment in which a run was last cleared
	startTS step.Uint64              // the End of some start_ts that has been read
	waste   step.Uint64              // visits to empty pools
}

// A poolList never changes; a new one replaces it.
type poolList[T any] struct {
	pools   []*pool[T]
	dropped uint64 // the values that passed through pools which are no longer listed
	sealed  bool   // no more may be added
}

// with returns l with p added, which is in no list yet.
func (l *poolList[T]) with(p *pool[T]) *poolList[T] {
	if len(l.pools) == 0 {
		p.itself[0] = p
		p.alone = poolList[T]{pools: p.itself[:], dropped: l.dropped}
		return &p.alone
	}
	return &poolList[T]{pools: append(slices.Clip(l.pools), p), dropped: l.dropped}
}

func (q *pools[T]) init(g queue.Ghost[T], cfg queue.Config, clock timestamp.Clock) {
	q.ghost, q.capacity, q.scale = ghost[T]{g}, uint64(cfg.Capacity), pace.ScaleOf(cfg.Capacity)
	q.clock, q.reader = &q.ownClock, &q.ownClock
	if clock != nil {
		q.clock = clock
		q.reader, _ = clock.(timestamp.Reader)
	}
	q.shared.pools = q
	q.list.Store(&q.noPools)
}

// lease returns a pool that the caller has to itself, and its top, or nil if the queue is sealed.
func (q *pools[T]) lease(kind uint64) (*pool[T], uint64) {
	var fresh *pool[T]
	for {
		old := q.list.Load()
		if old.sealed {
			return nil, 0
		}
		for _, p := range old.pools {
			if top, ok := p.tryLease(kind); ok {
				return p, top
			}
		}
		if fresh == nil {
			fresh = newPool[T](kind)
		}
		if q.list.CompareAndSwap(old, old.with(fresh)) {
			return fresh, kind
		}
	}
}

// sweepEvery is how many visits to empty pools it takes to start a sweep. They cost about what it
// costs to add a pool again, so neither idle pools nor their turnover can dominate.
const sweepEvery = 1024

// noteWaste counts a scan's visits to empty pools, and sweeps when it is time.
func (q *pools[T]) noteWaste(visits uint64) {
	every := uint64(step.Size(sweepEvery, 1))
	if q.waste.Add(visits)%every < visits {
		q.sweep()
	}
}

// sweep drops the pools that have been empty since the last sweep.
func (q *pools[T]) sweep() {
	old := q.list.Load()
	dropped := old.dropped
	idle := func(p *pool[T]) bool {
		s, front, end := p.getOldest()
		count := s.base + end
		if front < end || p.swept.Swap(count+1) != count+1 || !p.shutAt(count) {
			return false
		}
		dropped += count
		return true
	}
	if first := slices.IndexFunc(old.pools, idle); first >= 0 {
		kept := slices.Clone(old.pools[:first])
		for _, p := range old.pools[first+1:] {
			if !idle(p) {
				kept = append(kept, p)
			}
		}
		// If the list has changed, the shut pools stay in it until the next sweep.
		q.list.CompareAndSwap(old, &poolList[T]{pools: kept, dropped: dropped, sealed: old.sealed})
	}
}

// Seal implements queue.Core.
func (q *pools[T]) Seal() {
	list := q.list.Load()
	for !list.sealed {
		q.list.CompareAndSwap(list, &poolList[T]{pools: list.pools, dropped: list.dropped, sealed: true})
		list = q.list.Load()
	}
	for _, p := range list.pools {
		for !p.shutAt(p.top.Load() / countUnit) {
		}
	}
}

// Len implements queue.Core.
func (q *pools[T]) Len(bool) (n uint64) {
	for _, p := range q.list.Load().pools {
		n += p.len()
	}
	return n
}
