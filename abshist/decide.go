package abshist

import (
	"github.com/commitpoint/commitpoint/abshist/internal/history/verdict"
	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// decide hands events to the engine that suits spec. They are in order of start, and valid.
func decide[S, A any, R comparable](limit *verdict.Allowance, spec Spec[S, A, R], events []Event[A, R]) (verdict.Ruling, error) {
	switch s := spec.(type) {
	case decider[A, R]:
		return s.decide(limit, events)
	case Keyed[A]:
		parts := verdict.Split(len(events), func(i int) string { return s.Key(events[i].Op, events[i].Arg) })
		return verdict.ByKey(limit, parts, func(i int) uint64 { return events[i].Start }, func(limit *verdict.Allowance, part []int) (verdict.Ruling, error) {
			return verdict.Search(limit, modelOf(spec), mapped(part, func(i int) model.Event[A, R] { return engineEvent(&events[i], events[i].Arg, events[i].Result) }))
		})
	default:
		return verdict.Search(limit, modelOf(spec), modelEvents(events))
	}
}

// A decider is a specification that knows a better way than the plain search.
type decider[A, R any] interface {
	decide(limit *verdict.Allowance, events []Event[A, R]) (verdict.Ruling, error)
}

// engineEvent returns e with its argument and result in the form that an engine takes.
func engineEvent[A, R, A2, R2 any](e *Event[A, R], arg A2, result R2) model.Event[A2, R2] {
	return model.Event[A2, R2]{Op: string(e.Op), Arg: arg, Result: result, Start: e.Start, End: e.End}
}

func (s listSpec[V]) decide(limit *verdict.Allowance, events []Event[V, Maybe[V]]) (verdict.Ruling, error) {
	engine := verdict.Queue[V]
	if s.newestFirst {
		engine = verdict.Stack[V]
	}
	return engine(limit, len(events), func(i int) verdict.ListEvent[V] {
		e := &events[i]
		return engineEvent(e, e.Arg, model.Maybe[V](e.Result))
	})
}

func (s boundedSpec[V]) decide(limit *verdict.Allowance, events []Event[V, Maybe[V]]) (verdict.Ruling, error) {
	return verdict.FullQueue[V]{Terms: s.declared}.Decide(limit, mapped(events, func(e Event[V, Maybe[V]]) model.Event[V, verdict.Reply[V]] {
		if e.Op == Enqueue && model.Equal(e.Result, Some(e.Arg)) {
			return engineEvent(&e, e.Arg, verdict.Reply[V]{Refusal: model.Full})
		}
		return engineEvent(&e, e.Arg, verdict.Reply[V]{Maybe: model.Maybe[V](e.Result)})
	}))
}

func (s fullQueue[V]) decide(limit *verdict.Allowance, events []Event[V, verdict.Reply[V]]) (verdict.Ruling, error) {
	return s.Decide(limit, modelEvents(events))
}

func (setSpec[K]) decide(limit *verdict.Allowance, events []Event[K, bool]) (verdict.Ruling, error) {
	return verdict.Set(limit, len(events), func(i int) model.Event[K, bool] { return engineEvent(&events[i], events[i].Arg, events[i].Result) })
}

func (s orderedSet[K]) decide(limit *verdict.Allowance, events []Event[K, Maybe[K]]) (verdict.Ruling, error) {
	return s.Decide(limit, mapped(events, func(e Event[K, Maybe[K]]) model.Event[K, model.Maybe[K]] {
		return engineEvent(&e, e.Arg, model.Maybe[K](e.Result))
	}))
}

func (s orderedMap[K, V]) decide(limit *verdict.Allowance, events []Event[verdict.Entry[K, V], model.Maybe[verdict.Entry[K, V]]]) (verdict.Ruling, error) {
	return s.Decide(limit, modelEvents(events))
}

func (registerSpec[V]) decide(limit *verdict.Allowance, events []Event[V, V]) (verdict.Ruling, error) {
	return verdict.Cell(limit, model.Maybe[V]{OK: true}, len(events), func(i int) verdict.CellEvent[V] {
		e := &events[i]
		return engineEvent(e, verdict.CellArg[V]{Value: e.Arg}, model.Maybe[V]{Value: e.Result, OK: e.Op == Read && e.Completed()})
	})
}

func (s casSpec[V]) decide(limit *verdict.Allowance, events []Event[RegisterArg[V], Maybe[V]]) (verdict.Ruling, error) {
	return verdict.Cell(limit, model.Maybe[V](Some(s.initial)), len(events), func(i int) verdict.CellEvent[V] {
		e := &events[i]
		return engineEvent(e, verdict.CellArg[V](e.Arg), model.Maybe[V](e.Result))
	})
}

func (mapSpec[K, V]) decide(limit *verdict.Allowance, events []Event[MapArg[K, V], Maybe[V]]) (verdict.Ruling, error) {
	parts := verdict.Split(len(events), func(i int) K { return events[i].Arg.Key })
	return verdict.ByKey(limit, parts, func(i int) uint64 { return events[i].Start }, func(limit *verdict.Allowance, part []int) (verdict.Ruling, error) {
		return verdict.Cell(limit, model.Maybe[V]{}, len(part), func(k int) verdict.CellEvent[V] {
			e := &events[part[k]]
			return engineEvent(e, verdict.CellArg[V]{Value: e.Arg.Value, Old: e.Arg.Old}, model.Maybe[V](e.Result))
		})
	})
}
