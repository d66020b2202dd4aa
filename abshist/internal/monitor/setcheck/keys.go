package setcheck

import (
	"math"
	"math/rand/v2"
)

// A keyTree finds the state of a key when all that is known of keys is how to compare them. It is
// a treap. Only find compares, and before it changes anything, so a panic leaves the tree intact.
type keyTree[K any] struct {
	compare    func(a, b K) int
	root       *setKey[K]
	priorities rand.PCG

	// If keys are mutable, find does not compare with one that is absent and has no pending call. So a key
	// that comes back gets a new state, anywhere among the removed ones next to it. Their order has no
	// bearing on any call: one that reaches the new state follows their last updates, or is judged on both.
	mutable bool
}

// keyLinks places a key in its tree.
type keyLinks[K any] struct {
	parent   *setKey[K]
	children [2]*setKey[K] // smaller keys, and larger
	priority uint64        // below the parent's

	// A walk passes over the keys whose stamp is too low. latest is the highest in the subtree.
	stamp, latest uint64
}

// always is the stamp of a key that no walk passes over.
const always = math.MaxUint64

// A direction is an index of children.
type direction uint8

const down, up direction = 0, 1

// find returns the state of key, which it adds if there is none.
func (t *keyTree[K]) find(key K) *setKey[K] {
	var parent *setKey[K]
	slot := &t.root
	for *slot != nil {
		parent = *slot
		pivot, order := parent, -1
		if t.mutable && !parent.inUse() {
			pivot = parent.children[up].firstInUse()
		}
		if pivot != nil {
			order = t.compare(key, pivot.key)
		}
		switch {
		case order < 0:
			slot = &parent.children[0]
		case order > 0:
			slot = &parent.children[1]
		default:
			return pivot
		}
	}
	k := &setKey[K]{key: key, keyLinks: keyLinks[K]{parent: parent, priority: t.priorities.Uint64()}}
	*slot = k
	for k.parent != nil && k.parent.priority < k.priority {
		t.raise(k)
	}
	return k
}

func (k *setKey[K]) inUse() bool { return len(k.pendings) > 0 || k.present() }

// firstInUse returns the smallest key of k's subtree that is in use. Either may be nil. The keys that it
// passes over are those of the log.
func (k *setKey[K]) firstInUse() *setKey[K] {
	for ; k != nil; k = k.children[up] {
		if lower := k.children[down].firstInUse(); lower != nil {
			return lower
		}
		if k.inUse() {
			return k
		}
	}
	return nil
}

func (t *keyTree[K]) remove(k *setKey[K]) {
	k.setStamp(0)
	for {
		child, other := k.children[0], k.children[1]
		if child == nil || other != nil && other.priority > child.priority {
			child = other
		}
		if child == nil {
			*t.slot(k), k.parent = nil, nil
			return
		}
		t.raise(child)
	}
}

// raise rotates k above its parent.
func (t *keyTree[K]) raise(k *setKey[K]) {
	parent, side := k.parent, k.side()
	*t.slot(parent) = k
	inner := k.children[1-side]
	if parent.children[side] = inner; inner != nil {
		inner.parent = parent
	}
	k.children[1-side] = parent
	k.parent, parent.parent = parent.parent, k
	k.latest = parent.latest
	parent.gather()
}

// slot returns the pointer that leads to k.
func (t *keyTree[K]) slot(k *setKey[K]) **setKey[K] {
	if k.parent == nil {
		return &t.root
	}
	return &k.parent.children[k.side()]
}

func (k *setKey[K]) side() direction {
	if k.parent.children[down] == k {
		return down
	}
	return up
}

// beyond reports whether k lies in direction d from other. It does not compare: it climbs to where their paths meet.
func (k *setKey[K]) beyond(other *setKey[K], d direction) (is bool) {
	for k != other {
		if k.priority < other.priority {
			is, k = k.side() == d, k.parent
		} else {
			is, other = other.side() != d, other.parent
		}
	}
	return is
}

func (k *setKey[K]) setStamp(stamp uint64) {
	for k.stamp = stamp; k != nil && k.gather(); {
		k = k.parent
	}
}

// gather brings k.latest up to date, and reports whether it was not.
func (k *setKey[K]) gather() bool {
	old := k.latest
	k.latest = k.stamp
	for _, child := range k.children {
		if child != nil {
			k.latest = max(k.latest, child.latest)
		}
	}
	return k.latest != old
}

// first returns the first key of k's subtree, going in direction d, whose stamp is since or later. Either may be nil.
func (k *setKey[K]) first(d direction, since uint64) *setKey[K] {
	for k != nil && k.latest >= since {
		if near := k.children[1-d]; near != nil && near.latest >= since {
			k = near
		} else if k.stamp >= since {
			return k
		} else {
			k = k.children[d]
		}
	}
	return nil
}

// next returns the first key beyond k, in direction d, whose stamp is since or later, or nil.
func (k *setKey[K]) next(d direction, since uint64) *setKey[K] {
	for {
		if found := k.children[d].first(d, since); found != nil {
			return found
		}
		for k.parent != nil && k.side() == d {
			k = k.parent
		}
		if k = k.parent; k == nil || k.stamp >= since {
			return k
		}
	}
}
