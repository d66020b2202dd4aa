package verdict

import (
	"errors"
	"slices"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// An OrderedSet is the machine of a set whose operations may read a range of keys. Insert, Remove and
// Contains answer in OK alone.
type OrderedSet[K comparable] struct{ Compare func(a, b K) int }

// Init returns the empty set.
func (OrderedSet[K]) Init() *KeyTree[K] { return nil }

// Hash returns the same number for equal states.
func (OrderedSet[K]) Hash(t *KeyTree[K]) uint64 { return t.hash() }

// Equal reports whether two states are the same.
func (OrderedSet[K]) Equal(a, b *KeyTree[K]) bool { return a.equal(b) }

// Apply performs an operation.
func (s OrderedSet[K]) Apply(t *KeyTree[K], op string, k K) (*KeyTree[K], model.Maybe[K], error) {
	var result model.Maybe[K]
	switch op {
	case model.Insert, model.Remove, model.Contains:
		result.OK = t.find(k, s.Compare).OK != (op == model.Insert)
	case model.Floor:
		result = t.nearest(k, below, s.Compare)
	case model.Ceiling:
		result = t.nearest(k, above, s.Compare)
	case model.Lower:
		result = t.next(k, below, s.Compare)
	case model.Higher:
		result = t.next(k, above, s.Compare)
	case model.PopMinUpTo:
		if least := t.outermost(below); least.OK && s.Compare(least.Value, k) <= 0 {
			result, k = least, least.Value
		}
	case model.Min, model.PopMin:
		result = t.outermost(below)
		k = result.Value
	case model.Max, model.PopMax:
		result = t.outermost(above)
		k = result.Value
	default:
		return t, result, errors.ErrUnsupported
	}
	switch {
	case result.OK && op == model.Insert:
		t = t.put(k, s.Compare)
	case result.OK && updates(op):
		t = t.drop(k, s.Compare)
	}
	return t, result, nil
}

// Reads reports whether e changes no state in which it is legal.
func (OrderedSet[K]) Reads(e *model.Event[K, model.Maybe[K]]) bool {
	return !updates(e.Op) || e.Completed() && !e.Result.OK
}

func updates(op string) bool { return op == model.Insert || op == model.Remove || pops(op) }

func pops(op string) bool { return op == model.PopMin || op == model.PopMax || op == model.PopMinUpTo }

// Decide decides a history of s. What is wrong on one key alone takes O(n log n) time to find. The rest
// is searched.
func (s OrderedSet[K]) Decide(limit *Allowance, events []model.Event[K, model.Maybe[K]]) (Ruling, error) {
	if found, err := s.byKey(limit, events); found.Fault != nil || err != nil {
		return found, err
	}
	p := problemOf(s, events)
	p.reads = func(i int) bool { return s.Reads(&events[i]) }
	order, stuck, err := newSearch(limit, p).finish()
	return explain(limit, p, order, stuck, p.eachRead), err
}

// byKey returns a ruling with a fault if the history is illegal even when an operation that finds a key
// only says that the key is there. It is then illegal under every order of the keys.
func (s OrderedSet[K]) byKey(limit *Allowance, events []model.Event[K, model.Maybe[K]]) (Ruling, error) {
	var part []int
	var plain []model.Event[K, bool]
	for i, e := range events {
		switch {
		case e.Op == model.Insert, e.Op == model.Remove, e.Op == model.Contains:
		case pops(e.Op) && !e.Completed():
			return Ruling{}, nil // it may have removed any key
		case !e.Result.OK:
			continue
		case pops(e.Op):
			e.Op, e.Arg = model.Remove, e.Result.Value
		default:
			e.Op, e.Arg = model.Contains, e.Result.Value
		}
		part, plain = append(part, i), append(plain, model.Event[K, bool]{Op: e.Op, Arg: e.Arg, Result: e.Result.OK, Start: e.Start, End: e.End})
	}
	// Keys that compare equal are one key.
	byKey := where(len(plain), func(int) bool { return true })
	slices.SortFunc(byKey, func(a, b int) int { return s.Compare(plain[a].Arg, plain[b].Arg) })
	for k := 1; k < len(byKey); k++ {
		if before, e := plain[byKey[k-1]].Arg, &plain[byKey[k]]; s.Compare(before, e.Arg) == 0 {
			e.Arg = before
		}
	}
	found, err := Set(limit, len(plain), func(k int) model.Event[K, bool] { return plain[k] })
	if found.Order = nil; found.Fault == nil {
		return Ruling{}, err
	}
	return found.within(part), nil
}
