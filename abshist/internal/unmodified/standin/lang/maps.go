package lang

import (
	"maps"
	"reflect"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

// Key returns a key that is being put in a map.
func Key[K any](key K) K {
	if h := sched.Hosting(); h != nil {
		run.Meet(h, key)
	}
	return key
}

// A MapRange is a loop over a map. In an exploration its order is the same in every run.
type MapRange[K comparable, V any] struct {
	Key   K
	Value V

	m    map[K]V
	real *reflect.MapIter // nil in an exploration
	walk *run.Walk[K, V]
}

// Entries starts a loop over m, and returns values to declare its variables with.
func Entries[M ~map[K]V, K comparable, V any](m M) (r *MapRange[K, V], key K, value V) {
	r = &MapRange[K, V]{m: m}
	if h := sched.Hosting(); h != nil {
		r.walk = run.NewWalk(h, maps.All(r.m))
	} else {
		r.real = reflect.ValueOf(r.m).MapRange()
	}
	return r, key, value
}

// Next moves to the next entry, if there is one.
func (r *MapRange[K, V]) Next() bool {
	if r.real != nil {
		if !r.real.Next() {
			return false
		}
		reflect.ValueOf(&r.Key).Elem().SetIterKey(r.real)
		reflect.ValueOf(&r.Value).Elem().SetIterValue(r.real)
		return true
	}
	for entry, ok := r.walk.Next(); ok; entry, ok = r.walk.Next() {
		r.Key = entry.Key
		if r.Value, ok = r.m[r.Key]; ok {
			return true
		}
		if r.Key != entry.Key && len(r.m) > 0 { // a NaN cannot be looked up, and only clear removes it
			r.Value = entry.Value
			return true
		}
	}
	return false
}
