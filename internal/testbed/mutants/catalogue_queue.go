package main

import "strings"

const schedules = "./internal/testbed/conformance/schedules"

// queueMutant returns a mutant that one script of the conformance suite must catch.
func queueMutant(name, script, want string, edits ...edit) mutant {
	return mutant{name: name, pkg: schedules, run: "^TestEverySchedule$/^" + strings.Replace(script, "/", "$/^", 1) + "$", want: want, long: true, edits: edits}
}

func init() {
	const dequeue = "tsqueue/dequeue.go"
	register(
		queueMutant("tsqueue: no start_ts filter", "producers/overtaken-scan", "",
			edit{dequeue, "case ts.Start > startTS:", "case false:"}),
		queueMutant("tsqueue: the newest candidate chosen", "producers/two-pools", "",
			edit{dequeue, "case ts.Before(candTS):", "case cand.segment == nil || candTS.Before(ts):"}),
		queueMutant("tsqueue: a run cleared past another pool's oldest value", "producers/two-pools", "",
			edit{dequeue, "bound = min(bound, ts.End)", ""}),
		queueMutant("tsqueue: a clock that repeats", "tsqueue/two-takers", "INV_ALG",
			edit{"timestamp/counter.go", "CompareAndSwap(last, last+1) {\n\t\treturn instant(last + 1)", "CompareAndSwap(last, 1) {\n\t\treturn instant(1)"}),
		queueMutant("tsqueue: one-pass emptiness", "producers/empty", "",
			edit{dequeue, "; q.stillEmpty(list, published) {\n\t\t\t\tq.ghost", "; true {\nq.ghost"}),
		queueMutant("tsqueue: a pool added after Close", "tsqueue/close-batch", "",
			edit{"tsqueue/enqueue.go", "; !old.sealed; ", "; true; "}),
		queueMutant("tsqueue: a take without CAS", "tsqueue/two-takers", "",
			edit{dequeue, "won := r.segment.front.CompareAndSwap(r.front, r.front+n)", "r.segment.front.Store(r.front + n)\nwon := true"}),
	)
}

func init() {
	const dequeue = "hwqueue/dequeue.go"
	register(
		queueMutant("hwqueue: one-pass emptiness", "hwqueue/empty-while-busy", "",
			edit{dequeue, "if !a.stillEmpty(s, front, n, late) {", "if false {"}),
		queueMutant("hwqueue: back re-read during the scan", "hwqueue/late", "",
			edit{dequeue, "\tif front < n {", "\tif n = s.reserved(); front < n {"}),
		queueMutant("hwqueue: the late list overlooked", "hwqueue/late", "",
			edit{dequeue, "if front < end && a.late.Load().values == nil {", "if front < end {"}),
		mutant{
			name: "hwqueue: only part of a batch goes late", pkg: schedules, run: "^TestABatchAcrossStateWords$", long: true,
			edits: []edit{{"hwqueue/enqueue.go", "s, k, end-k) {\n\t\t\t\treturn end", "s, k, next-k) {\nk = next\ncontinue"}},
		},
		queueMutant("hwqueue: a take without CAS", "hwqueue/two-takers", "",
			edit{dequeue, "won := s.cursor.CompareAndSwap(uint64(from), uint64(to))", "s.cursor.Store(uint64(to))\nwon := true"}),
	)
}

func init() {
	const rules = "abshist/internal/monitor/queuecheck/rules.go"
	register(
		queueMutant("queues: a ghost edge left out", "hwqueue/two-takers", "INV_ORD",
			edit{rules, "\tw.Order(previous, d)\n", "\t_ = previous\n"}),
		// Both printed rules order a taken enqueue before the published ones only.
		queueMutant("hwqueue: the printed ghost rule", "hwqueue/overtaking", "INV_ORD", printedTake),
		queueMutant("tsqueue: the printed ghost rule", "tsqueue/overtaking", "INV_ORD", printedTake),
	)
}

var printedTake = edit{
	"abshist/internal/monitor/queuecheck/rules.go",
	"w.h.EdgeToAll(&e.node)",
	"for x := range w.h.Order.Overlapping(&e.node) {\nif x.Completed() {\nw.h.Edge(&e.node, x)\n}\n}",
}
