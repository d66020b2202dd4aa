package peers

import (
	"cmp"
	"sync"

	"github.com/bytedance/gopkg/collection/skipmap"
	"github.com/tidwall/btree"

	"github.com/commitpoint/commitpoint/optset"
)

// A table is what the ordered maps have in common. Values are pointers, which skipmap holds without boxing.
type table interface {
	Load(k int64) (*record, bool)
	Store(k int64, v *record)
	LoadOrStore(k int64, v *record) (*record, bool)
	Delete(k int64)
	PopMin() (int64, *record, bool)
}

type record int

var tables = []rival[table]{
	{"map", func() table { return optset.NewMap[int64, *record]() }},
	{"map-func", func() table { return optset.NewMapFunc[int64, *record](cmp.Compare[int64]) }},
	{"skipmap", func() table { return skipMap{skipmap.NewInt64()} }},
	{"btree", func() table { return new(lockedMap) }},
}

// keysOnly shows what the values cost. It has nothing to do for a store to a key that is present.
var keysOnly = rival[table]{"set", func() table { return valueless{optset.New[int64]()} }}

type valueless struct{ *optset.Set[int64] }

func (s valueless) Load(k int64) (*record, bool)                   { return nil, s.Contains(k) }
func (s valueless) Store(k int64, _ *record)                       { s.Insert(k) }
func (s valueless) LoadOrStore(k int64, _ *record) (*record, bool) { return nil, !s.Insert(k) }
func (s valueless) Delete(k int64)                                 { s.Remove(k) }

func (s valueless) PopMin() (int64, *record, bool) {
	k, ok := s.Set.PopMin()
	return k, nil, ok
}

type skipMap struct{ m *skipmap.Int64Map }

func recordOf(v any, ok bool) (*record, bool) {
	r, _ := v.(*record)
	return r, ok
}

func (s skipMap) Load(k int64) (*record, bool) { return recordOf(s.m.Load(k)) }
func (s skipMap) Store(k int64, v *record)     { s.m.Store(k, v) }
func (s skipMap) Delete(k int64)               { s.m.Delete(k) }

func (s skipMap) LoadOrStore(k int64, v *record) (*record, bool) {
	return recordOf(s.m.LoadOrStore(k, v))
}

// PopMin takes the first key that it can remove, which is not linearizable.
func (s skipMap) PopMin() (k int64, v *record, ok bool) {
	s.m.Range(func(first int64, _ any) bool {
		k = first
		v, ok = recordOf(s.m.LoadAndDelete(first))
		return !ok
	})
	return k, v, ok
}

// lockedMap is the library's map for ordered keys, which has no lock of its own.
type lockedMap struct {
	mu   sync.RWMutex
	tree btree.Map[int64, *record]
}

func (t *lockedMap) Load(k int64) (*record, bool) {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.tree.Get(k)
}

func (t *lockedMap) Store(k int64, v *record) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.tree.Set(k, v)
}

func (t *lockedMap) LoadOrStore(k int64, v *record) (*record, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if old, ok := t.tree.Get(k); ok {
		return old, true
	}
	t.tree.Set(k, v)
	return v, false
}

func (t *lockedMap) Delete(k int64) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.tree.Delete(k)
}

func (t *lockedMap) PopMin() (int64, *record, bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.tree.PopMin()
}
