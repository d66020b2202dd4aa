package tsqueue

import (
	"runtime"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// A tenancy is where a Producer keeps its pool between calls. Plain enqueues have none: their lease
// ends with the call.
//
// Every scan visits every pool, and a new pool costs what dozens of enqueues do. So a Producer
// borrows like a plain enqueue where a pool of its own would not pay: if the queue has plenty, and
// for a while after it has lost one by being idle.
type tenancy[T any] struct {
	pool    *pool[T]
	borrows int // how many more calls borrow before one takes a pool again
	plenty  int // a number of pools beyond which no more producers can run at once
}

func newTenancy[T any]() *tenancy[T] { return &tenancy[T]{plenty: max(runtime.GOMAXPROCS(0), 8)} }

const borrowsAfterLoss = 256

// ownPool returns the tenant's pool and its top, or nil if this call is to borrow one.
func (t *tenancy[T]) ownPool(q *pools[T]) (p *pool[T], top uint64) {
	if t.pool != nil {
		if top = t.pool.top.Load(); top&shut == 0 {
			return t.pool, top
		}
		t.pool, t.borrows = nil, step.Size(borrowsAfterLoss, 1)
	}
	if t.borrows > 0 {
		t.borrows--
	} else if len(q.list.Load().pools) < step.Size(t.plenty, 2) {
		t.pool, top = q.lease(owned)
	}
	return t.pool, top
}

// end gives the pool back.
func (t *tenancy[T]) end() {
	if t.pool != nil {
		t.pool.endLease()
		t.pool = nil
	}
}
