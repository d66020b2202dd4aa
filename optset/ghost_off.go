//go:build !abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// Zero-size stand-ins for ghost.go and ghost_walk.go.
type (
	ghost[K any]     struct{}
	ghostNode[K any] struct{}
	event[K any]     struct{}
	walk[K any]      struct{}
)

func (*ghost[K]) watch(*abshist.Monitor, func(a, b K) int, *node[K]) {}
func (*ghost[K]) traversed(_, _ *node[K])                            {}
func (*ghost[K]) start(abshist.Op, K) event[K]                       { return event[K]{} }
func (*ghost[K]) startOrdered(abshist.Op, cut[K]) event[K]           { return event[K]{} }

func (event[K]) origin() ghostNode[K]              { return ghostNode[K]{} }
func (event[K]) begin(_, _ *node[K])               {}
func (event[K]) commitInsert(*node[K])             {}
func (event[K]) commitRemove(_, _ *node[K])        {}
func (event[K]) commitPresent(*node[K])            {}
func (event[K]) commitAbsent()                     {}
func (event[K]) returns(result bool) bool          { return result }
func (event[K]) abandon()                          {}
func (event[K]) returnsKey(k K, ok bool) (K, bool) { return k, ok }
func (event[K]) walk() walk[K]                     { return walk[K]{} }

func (walk[K]) begin()                     {}
func (walk[K]) commitStart(*node[K], bool) {}
func (walk[K]) commitStep(*node[K])        {}
