package optset

import (
	"cmp"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// A core is all there is to a [Map], and to a [Set], whose values take no room.
//
// Its methods that take an abshist.Op are the linearizable calls. The exported method that op names
// must call them directly, for the sake of the event's call site.
type core[K, V any] struct {
	ghost ghost[K, V]

	// Fixed by init.
	ordering[K, V]
	shape shape
	head  *node[K, V] // a sentinel: it has no key, and is never marked

	// The index. These change under reshape, which is taken after any leaf's lock.
	root        step.Pointer[branch[K, V]]
	first, last step.Pointer[leaf[K, V]]

	size    counter
	reshape step.Mutex
}

// An ordering is how keys compare.
type ordering[K, V any] struct {
	compare func(a, b K) int
	rank    ranker[K, V]

	// mutable is set if compare is the application's. It may then read data behind a key, which the
	// application is free to change once the key is removed, and may change earlier by mistake.
	mutable bool
}

func natural[K cmp.Ordered, V any]() ordering[K, V] {
	return ordering[K, V]{compare: cmp.Compare[K], rank: orderedRanker[K, V]()}
}

func custom[K, V any](compare func(a, b K) int) ordering[K, V] {
	return ordering[K, V]{compare: compare, rank: bisector[K, V](compare), mutable: true}
}

func (s *core[K, V]) init(o ordering[K, V]) {
	s.ordering, s.shape, s.head = o, newShape(), new(node[K, V])
	s.publish(&s.root, s.newBranch([]child[K, V]{{leaf: newBareLeaf[K, V](0)}}).branch)
}

func (s *core[K, V]) length() int { return int(max(s.size.sum(), 0)) }

// The compiler lets an importer inline a third package's function into our generic code only if it
// was inlined here too. Without these instantiations, which the linker drops, atomic operations in an
// application would be calls.
var _, _ = New[int], NewMap[int, int]
