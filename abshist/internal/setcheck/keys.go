package setcheck

import "math/rand/v2"

// A keyTree finds the state of a key when all that is known of keys is how to compare them. It is
// a treap. Only find compares, and before it changes anything, so a panic leaves the tree intact.
type keyTree[K any] struct {
	compare    func(a, b K) int
	root       *setKey[K]
	priorities rand.PCG
}

// keyLinks places a key in its tree.
type keyLinks[K any] struct {
	parent   *setKey[K]
	children [2]*setKey[K] // smaller keys, and larger
	priority uint64        // not above the parent's
}

// find returns the state of key, which it adds if there is none.
func (t *keyTree[K]) find(key K) *setKey[K] {
	var parent *setKey[K]
	slot := &t.root
	for *slot != nil {
		parent = *slot
		switch order := t.compare(key, parent.key); {
		case order < 0:
			slot = &parent.children[0]
		case order > 0:
			slot = &parent.children[1]
		default:
			return parent
		}
	}
	k := &setKey[K]{key: key, keyLinks: keyLinks[K]{parent: parent, priority: t.priorities.Uint64()}}
	*slot = k
	for k.parent != nil && k.parent.priority < k.priority {
		t.raise(k)
	}
	return k
}

func (t *keyTree[K]) remove(k *setKey[K]) {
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
}

// slot returns the pointer that leads to k.
func (t *keyTree[K]) slot(k *setKey[K]) **setKey[K] {
	if k.parent == nil {
		return &t.root
	}
	return &k.parent.children[k.side()]
}

func (k *setKey[K]) side() int {
	if k.parent.children[0] == k {
		return 0
	}
	return 1
}
