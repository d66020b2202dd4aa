//go:build !abshist

package optset

import "github.com/commitpoint/commitpoint/abshist"

// Zero-size stand-ins for ghost.go.
type (
	ghost[K any]     struct{}
	ghostNode[K any] struct{}
	event[K any]     struct{}
)

func (*ghost[K]) watch(*abshist.Monitor, func(a, b K) int, *node[K]) {}
func (*ghost[K]) traversed(_, _ *node[K])                            {}
func (*ghost[K]) start(abshist.Op, K) event[K]                       { return event[K]{} }

func (event[K]) origin() ghostNode[K]       { return ghostNode[K]{} }
func (event[K]) begin(_, _ *node[K])        {}
func (event[K]) commitInsert(*node[K])      {}
func (event[K]) commitRemove(_, _ *node[K]) {}
func (event[K]) commitPresent(*node[K])     {}
func (event[K]) commitAbsent()              {}
func (event[K]) returns(result bool) bool   { return result }
func (event[K]) abandon()                   {}
