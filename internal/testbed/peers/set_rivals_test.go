package peers

import (
	"cmp"
	"sync"

	"github.com/bytedance/gopkg/collection/skipset"
	"github.com/tidwall/btree"

	"github.com/commitpoint/commitpoint/optset"
)

// A set is what the rivals have in common.
type set[K any] interface {
	Insert(k K) bool
	Remove(k K) bool
	Contains(k K) bool
	PopMin() (K, bool)
	Each(visit func(K) bool)
}

// A scanner is a set that can start a scan at any key, which skipset cannot.
type scanner interface {
	Ascend(from int64, visit func(int64) bool)
	Descend(from int64, visit func(int64) bool)
}

type rival[S any] struct {
	name string
	make func() S
}

var sets = []rival[set[int64]]{
	{"optset", func() set[int64] { return optSet[int64]{optset.New[int64]()} }},
	{"optset-func", func() set[int64] { return optSet[int64]{optset.NewFunc(cmp.Compare[int64])} }},
	{"skipset", func() set[int64] { return skipSet[int64]{skipset.NewInt64()} }},
	{"btree", func() set[int64] { return new(lockedTree[int64]) }},
}

var stringSets = []rival[set[string]]{
	{"optset", func() set[string] { return optSet[string]{optset.New[string]()} }},
	{"skipset", func() set[string] { return skipSet[string]{skipset.NewString()} }}, // ordered by hash
	{"btree", func() set[string] { return new(lockedTree[string]) }},
}

type optSet[K any] struct{ *optset.Set[K] }

func (s optSet[K]) Each(visit func(K) bool)            { s.All()(visit) }
func (s optSet[K]) Ascend(from K, visit func(K) bool)  { s.From(from)(visit) }
func (s optSet[K]) Descend(from K, visit func(K) bool) { s.BackwardFrom(from)(visit) }

type skipList[K any] interface {
	Add(k K) bool
	Remove(k K) bool
	Contains(k K) bool
	Range(visit func(K) bool)
}

type skipSet[K any] struct{ skipList[K] }

func (s skipSet[K]) Insert(k K) bool         { return s.Add(k) }
func (s skipSet[K]) Each(visit func(K) bool) { s.Range(visit) }

// PopMin takes the first key that it can remove, which is not linearizable.
func (s skipSet[K]) PopMin() (k K, ok bool) {
	s.Range(func(first K) bool {
		k, ok = first, s.Remove(first)
		return !ok
	})
	return k, ok
}

// lockedTree is the library's set for ordered keys, which has no lock of its own.
type lockedTree[K int64 | string] struct {
	mu   sync.RWMutex
	tree btree.Set[K]
}

func (t *lockedTree[K]) Insert(k K) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	before := t.tree.Len()
	t.tree.Insert(k)
	return t.tree.Len() != before
}

func (t *lockedTree[K]) Remove(k K) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	before := t.tree.Len()
	t.tree.Delete(k)
	return t.tree.Len() != before
}

func (t *lockedTree[K]) PopMin() (K, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.tree.PopMin()
}

func (t *lockedTree[K]) Contains(k K) bool {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.tree.Contains(k)
}

func (t *lockedTree[K]) Each(visit func(K) bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	t.tree.Scan(visit)
}

func (t *lockedTree[K]) Ascend(from K, visit func(K) bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	t.tree.Ascend(from, visit)
}

func (t *lockedTree[K]) Descend(from K, visit func(K) bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	t.tree.Descend(from, visit)
}
