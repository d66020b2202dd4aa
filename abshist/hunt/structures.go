package hunt

import (
	"cmp"
	"slices"
	"strconv"
	"testing"

	"github.com/commitpoint/commitpoint/abshist"
)

// QueueOps are the operations of one FIFO queue. A nil field is an operation that it lacks. Values
// are 1 or more, and none is enqueued twice.
//
// Either operation may wait, as a channel's do, in place of returning false. [Queue] notices that,
// and then makes only plans in which every wait must end, so a lost wake-up shows as a hang.
type QueueOps struct {
	Enqueue  func(v int) bool   // false if the queue is full
	Dequeue  func() (int, bool) // false if it is empty
	Capacity int                // 0 if it has no bound
}

// StackOps are the operations of one LIFO stack. A nil field is an operation that it lacks. Values
// are 1 or more, and none is pushed twice.
type StackOps struct {
	Push func(v int)
	Pop  func() (int, bool) // false if the stack is empty
}

// SetOps are the operations of one set. A nil field is an operation that it lacks. Keys are 0 or
// more. Insert reports whether k was absent, and the others whether it was present.
type SetOps struct {
	Insert, Remove, Contains func(k int) bool
}

// MapOps are the operations of one map, with results as in sync.Map. A nil field is an operation
// that it lacks. Keys are 0 or more, and values 1 or more.
type MapOps struct {
	Load, LoadAndDelete func(k int) (int, bool)
	LoadOrStore, Swap   func(k, v int) (int, bool)
	Store               func(k, v int)
	Delete              func(k int)
	CompareAndSwap      func(k, old, new int) bool
	CompareAndDelete    func(k, old int) bool
}

// Queue tests the FIFO queues that fresh makes. See also [WithStrictCapacity] and [WithOneClient].
func Queue(t testing.TB, fresh func() QueueOps, opts ...Option) {
	t.Helper()
	hunt(t, fresh, opts, func(fresh func() QueueOps, c config) (*subject, error) {
		q := fresh()
		s := newSubject("queue", fresh, []entry[QueueOps]{
			{q.Enqueue != nil, operation{name: "Enqueue", specOp: abshist.Enqueue, role: inserts, params: []param{value}, result: okText},
				func(q QueueOps, a args) result { return result{ok: q.Enqueue(a[0])} }},
			{q.Dequeue != nil, operation{name: "Dequeue", specOp: abshist.Dequeue, role: removes, result: takenText},
				func(q QueueOps, _ args) result { return found(q.Dequeue()) }},
		})
		s.capacity = q.Capacity
		spec := abshist.QueueSpec[int]()
		if q.Capacity > 0 && c.strict {
			spec = abshist.BoundedQueueSpec[int](q.Capacity)
		} else if q.Capacity > 0 {
			spec = abshist.LooseQueueSpec[int](q.Capacity)
		}
		check := checker(s, spec, func(e event) (int, abshist.Maybe[int]) {
			if s.ops[e.op].role == removes {
				return 0, e.maybe()
			}
			return e.args[0], found(e.args[0], !e.ok).maybe() // a refusal hands the value back
		})
		if s.check = check; q.Capacity == 0 {
			s.check = func(history []event) error { return cmp.Or(s.refusal(history), check(history)) }
		}
		return s, nil
	})
}

// Stack tests the LIFO stacks that fresh makes.
func Stack(t testing.TB, fresh func() StackOps, opts ...Option) {
	t.Helper()
	hunt(t, fresh, opts, func(fresh func() StackOps, _ config) (*subject, error) {
		o := fresh()
		s := newSubject("stack", fresh, []entry[StackOps]{
			{o.Push != nil, operation{name: "Push", specOp: abshist.Push, role: inserts, params: []param{value}},
				func(o StackOps, a args) result { o.Push(a[0]); return result{} }},
			{o.Pop != nil, operation{name: "Pop", specOp: abshist.Pop, role: removes, result: takenText},
				func(o StackOps, _ args) result { return found(o.Pop()) }},
		})
		s.check = checker(s, abshist.StackSpec[int](), func(e event) (int, abshist.Maybe[int]) { return e.args[0], e.maybe() })
		return s, nil
	})
}

// Set tests the sets that fresh makes.
func Set(t testing.TB, fresh func() SetOps, opts ...Option) {
	t.Helper()
	hunt(t, fresh, opts, func(fresh func() SetOps, _ config) (*subject, error) {
		o, k := fresh(), []param{key}
		s := newSubject("set", fresh, []entry[SetOps]{
			{o.Insert != nil, operation{name: "Insert", specOp: abshist.Insert, role: inserts, params: k, result: okText},
				func(o SetOps, a args) result { return result{ok: o.Insert(a[0])} }},
			{o.Remove != nil, operation{name: "Remove", specOp: abshist.Remove, role: removes, params: k, result: okText},
				func(o SetOps, a args) result { return result{ok: o.Remove(a[0])} }},
			{o.Contains != nil, operation{name: "Contains", specOp: abshist.Contains, role: reads, params: k, result: okText},
				func(o SetOps, a args) result { return result{ok: o.Contains(a[0])} }},
		})
		s.check = checker(s, abshist.SetSpec[int](), func(e event) (int, bool) { return e.args[0], e.ok })
		return s, nil
	})
}

// Map tests the maps that fresh makes.
func Map(t testing.TB, fresh func() MapOps, opts ...Option) {
	t.Helper()
	hunt(t, fresh, opts, func(fresh func() MapOps, _ config) (*subject, error) {
		m, k, kv := fresh(), []param{key}, []param{key, value}
		s := newSubject("map", fresh, []entry[MapOps]{
			{m.Load != nil, operation{name: "Load", specOp: abshist.Load, role: reads, params: k, result: pairText},
				func(m MapOps, a args) result { return found(m.Load(a[0])) }},
			{m.Store != nil, operation{name: "Store", specOp: abshist.Store, role: inserts, params: kv},
				func(m MapOps, a args) result { m.Store(a[0], a[1]); return result{} }},
			{m.LoadOrStore != nil, operation{name: "LoadOrStore", specOp: abshist.LoadOrStore, role: inserts, params: kv, result: pairText},
				func(m MapOps, a args) (r result) { r.value, r.ok = m.LoadOrStore(a[0], a[1]); return r }},
			{m.Swap != nil, operation{name: "Swap", specOp: abshist.Swap, role: inserts, params: kv, result: pairText},
				func(m MapOps, a args) result { return found(m.Swap(a[0], a[1])) }},
			{m.LoadAndDelete != nil, operation{name: "LoadAndDelete", specOp: abshist.LoadAndDelete, role: removes, params: k, result: pairText},
				func(m MapOps, a args) result { return found(m.LoadAndDelete(a[0])) }},
			{m.Delete != nil, operation{name: "Delete", specOp: abshist.Delete, role: removes, params: k},
				func(m MapOps, a args) result { m.Delete(a[0]); return result{} }},
			{m.CompareAndSwap != nil, operation{name: "CompareAndSwap", specOp: abshist.CompareAndSwap, params: []param{key, oldValue, value}, result: okText},
				func(m MapOps, a args) result { return result{ok: m.CompareAndSwap(a[0], a[1], a[2])} }},
			{m.CompareAndDelete != nil, operation{name: "CompareAndDelete", specOp: abshist.CompareAndDelete, params: []param{key, oldValue}, result: okText},
				func(m MapOps, a args) result { return result{ok: m.CompareAndDelete(a[0], a[1])} }},
		})
		s.check = checker(s, abshist.MapSpec[int, int](), func(e event) (abshist.MapArg[int, int], abshist.Maybe[int]) {
			var byParam [number]int
			for i, p := range s.ops[e.op].params {
				byParam[p] = e.args[i]
			}
			return abshist.MapArg[int, int]{Key: byParam[key], Value: byParam[value], Old: byParam[oldValue]}, e.maybe()
		})
		return s, nil
	})
}

// An entry is one of the operations that a structure with the operations O may have.
type entry[O any] struct {
	present bool
	operation
	invoke func(O, args) result
}

func newSubject[O any](kind string, fresh func() O, entries []entry[O]) *subject {
	entries = slices.DeleteFunc(entries, func(e entry[O]) bool { return !e.present })
	s := &subject{kind: kind, fresh: func() instance {
		o := fresh()
		return func(c call) result { return entries[c.op].invoke(o, c.args) }
	}}
	for _, e := range entries {
		s.ops = append(s.ops, e.operation)
	}
	return s
}

// found ignores the value that comes with false.
func found(v int, ok bool) result {
	if !ok {
		return result{}
	}
	return result{value: v, ok: true}
}

func (r result) maybe() abshist.Maybe[int] { return abshist.Maybe[int]{Value: r.value, OK: r.ok} }

func okText(r result) string { return strconv.FormatBool(r.ok) }

func pairText(r result) string { return strconv.Itoa(r.value) + ", " + okText(r) }

func takenText(r result) string {
	if !r.ok {
		return "empty"
	}
	return strconv.Itoa(r.value)
}
