package hunted

import (
	"cmp"
	"testing"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/optset"
)

// ifEqual is an Update that gives k the value v, or removes it for 0, if k has the value old.
func ifEqual(m *optset.Map[int, int], k, old, v int) (done bool) {
	m.Update(k, func(current int, present bool) (int, bool) {
		if done = present && current == old; done {
			return v, v != 0
		}
		return current, present
	})
	return done
}

func TestMap(t *testing.T) {
	hunt.Map(t, func() hunt.MapOps {
		m := optset.NewMap[int, int]()
		return hunt.MapOps{
			Load: m.Load, Store: m.Store, Swap: m.Swap, LoadOrStore: m.LoadOrStore, LoadAndDelete: m.LoadAndDelete, Delete: m.Delete,
			CompareAndSwap:   func(k, old, v int) bool { return ifEqual(m, k, old, v) },
			CompareAndDelete: func(k, old int) bool { return ifEqual(m, k, old, 0) },
		}
	}, effort()...)
}

// Package optset's own tests compare the map on one goroutine with a model, so here it can be its own.
func TestMapWithAllItsCalls(t *testing.T) {
	hunt.Custom(t, func() hunt.Ops {
		m := optset.NewMapFunc[int, int](cmp.Compare[int])
		return hunt.Ops{
			"Load": m.Load, "Store": m.Store, "Swap": m.Swap, "LoadOrStore": m.LoadOrStore,
			"LoadAndDelete": m.LoadAndDelete, "Delete": m.Delete,
			"Min": m.Min, "Max": m.Max, "Floor": m.Floor, "Ceiling": m.Ceiling, "Lower": m.Lower, "Higher": m.Higher,
			"PopMin": m.PopMin, "PopMax": m.PopMax, "PopMinUpTo": m.PopMinUpTo,
			"Update": func(k, n int) (int, bool) {
				return m.Update(k, func(old int, _ bool) (int, bool) { return old + n, (old+n)%3 != 0 })
			},
		}
	}, effort()...)
}

func TestSetWithAllItsCalls(t *testing.T) {
	hunt.Custom(t, func() hunt.Ops {
		s := optset.New[int]()
		return hunt.Ops{
			"Insert": s.Insert, "Remove": s.Remove, "Contains": s.Contains,
			"Min": s.Min, "Max": s.Max, "Floor": s.Floor, "Ceiling": s.Ceiling, "Lower": s.Lower, "Higher": s.Higher,
			"PopMin": s.PopMin, "PopMax": s.PopMax, "PopMinUpTo": s.PopMinUpTo,
		}
	}, effort()...)
}
