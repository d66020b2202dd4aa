package sync

import (
	"sync"

	"github.com/commitpoint/commitpoint/abshist/internal/unmodified/standin/run"
	"github.com/commitpoint/commitpoint/internal/sched"
)

type pool sync.Pool

// pooled has what clients have put in each Pool. Get takes the last, since reuse is what shows bugs.
var pooled run.Table[*pool, []any]

func mustExist(p *pool) {
	if p == nil {
		panic("nil Pool")
	}
}

func (p *pool) Put(v any) {
	h := sched.Hosting()
	if h == nil {
		(*sync.Pool)(p).Put(v)
	} else if v != nil {
		mustExist(p)
		step(h, "Put", p, nil)
		list := pooled.Of(h, p)
		*list = append(*list, v)
		h.Show(nil, "%s", v)
		h.After(sched.Wrote)
	}
}

func (p *pool) Get() (v any) {
	h := sched.Hosting()
	if h == nil {
		return (*sync.Pool)(p).Get()
	}
	mustExist(p)
	step(h, "Get", p, nil)
	if list := pooled.Of(h, p); len(*list) > 0 {
		v, *list = (*list)[len(*list)-1], (*list)[:len(*list)-1]
	}
	h.Show(nil, "%s", v)
	h.After(run.Changed(v != nil))
	if v == nil && p.New != nil {
		return p.New()
	}
	return v
}

type syncMap struct{ real sync.Map }

// call makes one step of f, which reports whether it has changed the map.
func (m *syncMap) call(op string, key any, f func() bool) {
	h := sched.Hosting()
	if h == nil {
		f()
		return
	}
	step(h, op, m, nil)
	changed := f()
	if changed {
		run.Meet(h, key)
	}
	h.Show(nil, "of %s", key)
	h.After(run.Changed(changed))
}

func (m *syncMap) Load(key any) (v any, ok bool) {
	m.call("Load", key, func() bool { v, ok = m.real.Load(key); return false })
	return v, ok
}

func (m *syncMap) Store(key, v any) {
	m.call("Store", key, func() bool { m.real.Store(key, v); return true })
}

func (m *syncMap) LoadOrStore(key, v any) (actual any, loaded bool) {
	m.call("LoadOrStore", key, func() bool { actual, loaded = m.real.LoadOrStore(key, v); return !loaded })
	return actual, loaded
}

func (m *syncMap) LoadAndDelete(key any) (v any, loaded bool) {
	m.call("Delete", key, func() bool { v, loaded = m.real.LoadAndDelete(key); return loaded })
	return v, loaded
}

func (m *syncMap) Delete(key any) { m.LoadAndDelete(key) }

func (m *syncMap) Swap(key, v any) (previous any, loaded bool) {
	m.call("Swap", key, func() bool { previous, loaded = m.real.Swap(key, v); return true })
	return previous, loaded
}

func (m *syncMap) CompareAndSwap(key, old, v any) (swapped bool) {
	m.call("CompareAndSwap", key, func() bool { swapped = m.real.CompareAndSwap(key, old, v); return swapped })
	return swapped
}

func (m *syncMap) CompareAndDelete(key, old any) (deleted bool) {
	m.call("CompareAndDelete", key, func() bool { deleted = m.real.CompareAndDelete(key, old); return deleted })
	return deleted
}

func (m *syncMap) Clear() { m.call("Clear", nil, func() bool { m.real.Clear(); return true }) }

// Range is no snapshot, so it takes a step for the keys and one for each value.
func (m *syncMap) Range(f func(key, v any) bool) {
	h := sched.Hosting()
	if h == nil {
		m.real.Range(f)
		return
	}
	step(h, "Range", m, nil)
	keys := func(yield func(key, v any) bool) { m.real.Range(func(key, _ any) bool { return yield(key, nil) }) }
	for walk := run.NewWalk(h, keys); ; {
		entry, more := walk.Next()
		if !more {
			return
		}
		if v, ok := m.Load(entry.Key); ok && !f(entry.Key, v) {
			return
		}
	}
}
