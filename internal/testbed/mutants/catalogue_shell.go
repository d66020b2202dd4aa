package main

const (
	shellDequeue = "internal/queue/dequeue.go"
	shellEnqueue = "internal/queue/enqueue.go"
	shellSettle  = "internal/queue/settle.go"
	shellClose   = "internal/queue/shell.go"
	lostWakeUp   = "lost wake-up"
	noChannel    = "no channel behaves like this"

	// What the monitor itself says.
	openAfterClose = "found the queue open does not precede the close"
	closedTooSoon  = "found the queue closed does not follow a close"
	valueLeft      = "abshist: acyclic"
	overCapacity   = "abshist: capacity"
	outOfTurn      = "abshist: turns"
	staysParked    = "abshist: parked"
)

// The queues' promises about their capacity.
func init() {
	register(
		queueMutant("hwqueue: room for one too many", "hwqueue/full", overCapacity,
			edit{"hwqueue/enqueue.go", "a.Taken()+a.capacity-s.base", "a.Taken()+a.capacity+1-s.base"}),
		queueMutant("tsqueue: room taken without CAS", "tsqueue/capacity", overCapacity,
			edit{"tsqueue/room.go", "if q.admitted.CompareAndSwap(admitted, end) {", "if q.admitted.Store(end); true {"}),
		queueMutant("queues: ErrFull for room that is only reserved", "hwqueue/full-in-mid-step", overCapacity,
			edit{shellEnqueue, "if !s.core.Holds(s.capacity) {", "if s.roomLeft() > 0 {"}),
		queueMutant("queues: ErrFull after one pass", "hwqueue/full", overCapacity,
			edit{shellEnqueue, "full := s.core.Taken() == taken", "full := s.core.Taken() >= taken"}),
		queueMutant("queues: ErrFull from a closed queue", "hwqueue/full-then-closed", openAfterClose,
			edit{shellEnqueue, "full = full && !s.gate.isClosed()", ""}),
	)
}

// Their promises about closing and contexts.
func init() {
	const drained = "s.gate.isClosed() && s.core.Empty()"
	register(
		queueMutant("queues: ErrClosed before the Close is complete", "hwqueue/closed-for-good", closedTooSoon,
			edit{shellEnqueue, "s.Close(*new(Site)) // finish", "//"}),
		queueMutant("queues: ErrClosed before the last value", "hwqueue/last-value", valueLeft,
			edit{shellDequeue, "if f != Empty || !waits {", "if f != Empty || !waits || s.Closed() {"}),
		queueMutant("queues: Close does not seal", "hwqueue/closed-for-good", openAfterClose,
			edit{shellClose, "s.core.Seal()", ""}),
		queueMutant("queues: Drained with a value left", "hwqueue/drained", valueLeft,
			edit{shellClose, drained, "s.gate.isClosed()"}),
		queueMutant("queues: Drained while open", "hwqueue/drained", closedTooSoon,
			edit{shellClose, drained, "s.core.Empty()"}),
		queueMutant("queues: never Drained", "hwqueue/drained", "Drained returns false",
			edit{shellClose, drained, "false"}),
		queueMutant("queues: a done context moves a value", "hwqueue/done-context", "context was done",
			edit{shellDequeue, "if !impatient {\n\t\tif err", "if false {\nif err"}),
		queueMutant("queues: a cancelled consumer drops the value it was given", "hwqueue/cancelled-consumer", "abshist: result",
			edit{shellSettle, "\tif w.line != nil {", "if w.failure = cancelled; w.line != nil {"}),
		queueMutant("queues: a cancelled producer disowns the value that went in", "hwqueue/cancelled-producer", "abshist: result",
			edit{shellSettle, "\tif w.line != nil {", "if w.failure = cancelled; w.line != nil {"}),
		queueMutant("queues: a cancellable call loses its place", "hwqueue/in-turn", outOfTurn,
			edit{shellSettle, "default:\n\t\t\treturn l.first", "default:\ns.complete(l.first, cancelled)"}),
		queueMutant("queues: a parked call ignores its context", "hwqueue/only-cancel", lostWakeUp,
			edit{shellDequeue, "step.Wait(me.bell, done)", "step.Wait(me.bell, nil)"}),
	)
}

// Their promises about wake-ups.
func init() {
	register(
		queueMutant("queues: an enqueue does not read the gate again", "hwqueue/wake-up-one", staysParked,
			edit{shellEnqueue, "f != NoRoom {\n\t\t\t\ts.notify()", "f != NoRoom {"}),
		queueMutant("queues: a dequeue does not read the gate again", "hwqueue/room-wake-up", staysParked,
			edit{shellDequeue, "s.read(&v, slots)\n\t\t\t\ts.notify()", "s.read(&v, slots)"}),
		queueMutant("queues: only one line is settled", "hwqueue/both-lines", staysParked,
			edit{shellSettle, "s.serveConsumer() || s.producers.first != nil && s.serveProducer() {\n\t}", "s.serveConsumer() {\n}\nfor s.serveProducer() {\n}"}),
		queueMutant("queues: Close leaves calls parked", "hwqueue/close-wakes", staysParked,
			edit{shellClose, "\ts.settle()\n", ""}, edit{shellClose, "s.notify() //", "//"}),
		queueMutant("queues: a signal does not look again", "hwqueue/batch-ready", lostWakeUp,
			edit{"internal/queue/signal.go", "\ts.settle()\n", ""}),
		queueMutant("queues: a batch does not fire Ready", "hwqueue/batch-ready", lostWakeUp,
			edit{shellEnqueue, "len(vs))])\n\t\t\ts.notify()", "len(vs))])"}),
		queueMutant("queues: Ready fires for a value that has gone", "hwqueue/stale-ready", noChannel,
			edit{shellSettle, "\t\t\ts.settle()\n", "s.moved()\n"}),
	)
}

// Calls that complete each other, and their order.
func init() {
	register(
		queueMutant("queues: a hand-over past an older value", "hwqueue/hand-over", "",
			edit{"hwqueue/room.go", "idle := s.reserved() == c.front()", "idle := true"}),
		queueMutant("queues: a newcomer passes a parked producer", "hwqueue/late-producer", outOfTurn,
			edit{shellEnqueue, "if st == 0 {", "if true {"}),
		queueMutant("queues: a newcomer passes a parked consumer", "hwqueue/late-consumer", outOfTurn,
			edit{shellDequeue, "if st&busy == 0 {", "if true {"}),
		queueMutant("queues: the last to park is served first", "hwqueue/producers-turns", outOfTurn,
			edit{shellSettle, "\treturn l.first\n}", "return l.last\n}"}),
	)
}
