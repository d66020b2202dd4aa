package verdict

import "github.com/commitpoint/commitpoint/abshist/internal/model"

// A KeyTree is a set of keys, as a treap that never changes, so that a search's states share their
// memory. A key's priority is its hash, so equal sets have the same shape. Nil is the empty set.
type KeyTree[K comparable] struct {
	key           K
	priority, sum uint64         // sum is of the priorities in the tree
	child         [2]*KeyTree[K] // by side
}

// The sides of a key.
const (
	below = 0
	above = 1
)

func (t *KeyTree[K]) hash() uint64 {
	if t == nil {
		return 0
	}
	return t.sum
}

func (t *KeyTree[K]) equal(u *KeyTree[K]) bool {
	return t == u || t != nil && u != nil && t.sum == u.sum && model.Equal(t.key, u.key) && t.child[below].equal(u.child[below]) && t.child[above].equal(u.child[above])
}

// with returns a copy of t that has another child on one side.
func (t *KeyTree[K]) with(side int, child *KeyTree[K]) *KeyTree[K] {
	u := *t
	u.child[side], u.sum = child, t.sum-t.child[side].hash()+child.hash()
	return &u
}

// split returns the keys of t that are below k, and those above it.
func (t *KeyTree[K]) split(k K, compare func(a, b K) int) (parts [2]*KeyTree[K]) {
	if t == nil {
		return parts
	}
	c := compare(k, t.key)
	if c == 0 {
		return t.child
	}
	side := sideOf(c)
	parts = t.child[side].split(k, compare)
	parts[1-side] = t.with(side, parts[1-side])
	return parts
}

// join returns the keys of t and of u, which are all above those of t.
func (t *KeyTree[K]) join(u *KeyTree[K]) *KeyTree[K] {
	switch {
	case t == nil:
		return u
	case u == nil:
		return t
	case t.priority > u.priority:
		return t.with(above, t.child[above].join(u))
	default:
		return u.with(below, t.join(u.child[below]))
	}
}

// put returns t with k, in place of any key that compares equal.
func (t *KeyTree[K]) put(k K, compare func(a, b K) int) *KeyTree[K] {
	parts, h := t.split(k, compare), model.Hash(k)
	return parts[below].join(&KeyTree[K]{key: k, priority: h, sum: h}).join(parts[above])
}

// drop returns t without k.
func (t *KeyTree[K]) drop(k K, compare func(a, b K) int) *KeyTree[K] {
	parts := t.split(k, compare)
	return parts[below].join(parts[above])
}

// find returns the key that compares equal to k.
func (t *KeyTree[K]) find(k K, compare func(a, b K) int) model.Maybe[K] {
	for t != nil {
		c := compare(k, t.key)
		if c == 0 {
			return model.Maybe[K]{Value: t.key, OK: true}
		}
		t = t.child[sideOf(c)]
	}
	return model.Maybe[K]{}
}

// next returns the key next to k on one side.
func (t *KeyTree[K]) next(k K, side int, compare func(a, b K) int) (found model.Maybe[K]) {
	for t != nil {
		if c := compare(t.key, k); c != 0 && sideOf(c) == side {
			found, t = model.Maybe[K]{Value: t.key, OK: true}, t.child[1-side]
		} else {
			t = t.child[side]
		}
	}
	return found
}

// nearest returns k, or else the key next to it on one side.
func (t *KeyTree[K]) nearest(k K, side int, compare func(a, b K) int) model.Maybe[K] {
	if found := t.find(k, compare); found.OK {
		return found
	}
	return t.next(k, side, compare)
}

// outermost returns the key that is furthest to one side.
func (t *KeyTree[K]) outermost(side int) (found model.Maybe[K]) {
	for ; t != nil; t = t.child[side] {
		found = model.Maybe[K]{Value: t.key, OK: true}
	}
	return found
}

func sideOf(comparison int) int {
	if comparison < 0 {
		return below
	}
	return above
}
