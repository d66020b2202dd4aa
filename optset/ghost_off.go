//go:build !abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// Zero-size stand-ins for ghost.go and ghost_walk.go.
type (
	ghost[K, V any]     struct{}
	ghostNode[K, V any] struct{}
	event[K, V any]     struct{}
	walk[K, V any]      struct{}
)

func (*ghost[K, V]) watchSet(*abshist.Monitor, *core[K, V])      {}
func (*ghost[K, V]) watchMap(*abshist.Monitor, *core[K, V])      {}
func (*ghost[K, V]) traversed(_, _ *node[K, V])                  {}
func (*ghost[K, V]) start(abshist.Op, K, V) event[K, V]          { return event[K, V]{} }
func (*ghost[K, V]) startOrdered(abshist.Op, cut[K]) event[K, V] { return event[K, V]{} }

func (event[K, V]) origin() ghostNode[K, V]                     { return ghostNode[K, V]{} }
func (event[K, V]) decide(bool, V, bool)                        {}
func (event[K, V]) begin(_, _ *node[K, V])                      {}
func (event[K, V]) commitInsert(*node[K, V])                    {}
func (event[K, V]) commitRemove(_, _ *node[K, V])               {}
func (event[K, V]) commitReplace(_, _ *node[K, V])              {}
func (event[K, V]) commitPresent(*node[K, V])                   {}
func (event[K, V]) commitAbsent()                               {}
func (event[K, V]) returns(old V, found bool) (V, bool)         { return old, found }
func (event[K, V]) returnsEntry(k K, v V, ok bool) (K, V, bool) { return k, v, ok }
func (event[K, V]) abandon()                                    {}
func (event[K, V]) walk() walk[K, V]                            { return walk[K, V]{} }

func (walk[K, V]) begin()                        {}
func (walk[K, V]) commitStart(*node[K, V], bool) {}
func (walk[K, V]) commitKnown(*node[K, V], bool) {}
func (walk[K, V]) commitStep(*node[K, V])        {}
