package every

import (
	"maps"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// ByKey is the machine that keeps a state of Each for every key. It leaves out the keys that are
// untouched.
type ByKey[S, A any, R comparable] struct {
	Each model.Machine[S, A, R]
	Key  func(op string, arg A) string
}

// Init returns the state in which no key is touched.
func (ByKey[S, A, R]) Init() map[string]S { return map[string]S{} }

// Equal reports whether two states are the same.
func (m ByKey[S, A, R]) Equal(a, b map[string]S) bool { return maps.EqualFunc(a, b, m.Each.Equal) }

// Hash returns the same number for equal states.
func (m ByKey[S, A, R]) Hash(states map[string]S) (h uint64) {
	for key, state := range states {
		h += model.Mix(model.Hash(key), m.Each.Hash(state))
	}
	return h
}

// Apply performs an operation on its key.
func (m ByKey[S, A, R]) Apply(states map[string]S, op string, arg A) (next map[string]S, result R, err error) {
	next = m.change(states, m.Key(op, arg), func(state S) S {
		state, result, err = m.Each.Apply(state, op, arg)
		return state
	})
	return next, result, err
}

// Judge reports whether an operation may have this result on its key.
func (m ByKey[S, A, R]) Judge(states map[string]S, op string, arg A, result R) (next map[string]S, legal bool) {
	next = m.change(states, m.Key(op, arg), func(state S) S {
		state, legal, _ = model.Step(m.Each, state, &model.Event[A, R]{Op: op, Arg: arg, Result: result, End: 1})
		return state
	})
	return next, legal
}

func (m ByKey[S, A, R]) change(states map[string]S, key string, step func(S) S) map[string]S {
	state, touched := states[key]
	if !touched {
		state = m.Each.Init()
	}
	states = maps.Clone(states)
	states[key] = step(state)
	return states
}
