package verdict

import (
	"math/bits"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// A sharedList is a queue whose states share their memory. A search keeps every state, so with
// slices it would need the length of the list times the budget.
type sharedList[V comparable] struct{}

// A listCell is a value with those that were added before it.
type listCell[V any] struct {
	value    V
	position int // from 1
	prev     *listCell[V]
	jump     *listCell[V] // an earlier cell, spaced as in Myers's applicative random-access stack
}

// A listState holds the newest size cells that end at newest.
type listState[V any] struct {
	newest *listCell[V]
	size   int
	hash   uint64 // the sum over those cells
}

func (c *listCell[V]) hashWith(value uint64) uint64 {
	hi, lo := bits.Mul64(value^uint64(c.position)*0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
	return hi ^ lo
}

func (sharedList[V]) Init() listState[V] {
	root := &listCell[V]{}
	root.jump = root
	return listState[V]{newest: root}
}

func (sharedList[V]) Hash(s listState[V]) uint64 { return s.hash }

// Equal also tells apart equal lists that have seen different numbers of values pass through.
func (sharedList[V]) Equal(a, b listState[V]) bool {
	if a.size != b.size || a.newest.position != b.newest.position {
		return false
	}
	for x, y, n := a.newest, b.newest, a.size; n > 0 && x != y; x, y, n = x.prev, y.prev, n-1 {
		if !model.Equal(x.value, y.value) {
			return false
		}
	}
	return true
}

func (sharedList[V]) add(s listState[V], v V) listState[V] {
	c := s.newest
	added := &listCell[V]{value: v, position: c.position + 1, prev: c, jump: c}
	if c.position-c.jump.position == c.jump.position-c.jump.jump.position {
		added.jump = c.jump.jump
	}
	return listState[V]{added, s.size + 1, s.hash + added.hashWith(model.Hash(v))}
}

func (sharedList[V]) take(s listState[V]) (listState[V], model.Maybe[V]) {
	if s.size == 0 {
		return s, model.Maybe[V]{}
	}
	c := s.newest
	for oldest := c.position - s.size + 1; c.position > oldest; {
		if c.jump.position >= oldest {
			c = c.jump
		} else {
			c = c.prev
		}
	}
	return listState[V]{s.newest, s.size - 1, s.hash - c.hashWith(model.Hash(c.value))}, model.Maybe[V]{Value: c.value, OK: true}
}
