package main

const (
	shellCapacity = "internal/queue/capacity.go"
	shellDequeue  = "internal/queue/dequeue.go"
	shellEnqueue  = "internal/queue/enqueue.go"
	shellHandOver = "internal/queue/handover.go"
	shellClose    = "internal/queue/shell.go"
	lostWakeUp    = "lost wake-up"

	// What the monitor itself says.
	openAfterClose = "found the queue open does not precede the close"
	closedTooSoon  = "found the queue closed does not follow a close"
	valueLeft      = "abshist: acyclic"
)

// The queues' promises about errors.
func init() {
	register(
		queueMutant("queues: room taken without CAS", "hwqueue/capacity", "",
			edit{shellCapacity, "if b.admitted.CompareAndSwap(admitted, end) {", "if b.admitted.Store(end); true {"}),
		queueMutant("queues: ErrFull after a lost race", "hwqueue/full", "never numbered the capacity",
			edit{shellCapacity, "b.scale.BackOff(&b.admitted, 1)", "return 0"}),
		queueMutant("queues: ErrFull from a stale count of dequeues", "hwqueue/full", "never numbered the capacity",
			edit{shellCapacity, "\t\tadmitted := b.admitted.Load()\n\t\tend", "freed := b.freed()\nadmitted := b.admitted.Load()\nend"},
			edit{shellCapacity, "if end > b.limit.Load() {", "if true {"},
			edit{shellCapacity, "limit := b.freed() + b.capacity", "limit := max(admitted, freed+b.capacity)"}),
		queueMutant("queues: ErrFull from a closed queue", "hwqueue/full-or-closed", openAfterClose,
			edit{shellEnqueue, "if s.closed.Load() {\n\t\treturn s.ghost", "if false {\nreturn s.ghost"},
			edit{shellEnqueue, "closed := s.closed.Load()", "closed := false"}),
		queueMutant("queues: ErrClosed before the Close is complete", "hwqueue/closed-for-good", closedTooSoon,
			edit{shellEnqueue, "s.Close(another)", "_ = another"}),
		queueMutant("queues: ErrClosed before the last value", "hwqueue/last-value", valueLeft,
			edit{shellDequeue, "\t\tif closed {", "if closed || s.closed.Load() {"}),
		queueMutant("queues: ErrClosed from an open queue", "hwqueue/last-value", closedTooSoon,
			edit{shellDequeue, "\t\tif closed {", "if closed || true {"}),
		queueMutant("queues: Close does not seal", "hwqueue/closed-for-good", openAfterClose,
			edit{shellClose, "s.core.Seal()", ""}),
		queueMutant("queues: Drained with a value left", "hwqueue/drained", valueLeft,
			edit{shellClose, "s.closed.Load() && s.empty()", "s.closed.Load()"}),
		queueMutant("queues: Drained while open", "hwqueue/drained", closedTooSoon,
			edit{shellClose, "s.closed.Load() && s.empty()", "s.empty()"}),
		queueMutant("queues: never Drained", "hwqueue/drained", "Drained returns false",
			edit{shellClose, "s.closed.Load() && s.empty()", "false"}),
		queueMutant("queues: a done context moves a value", "hwqueue/done-context", "context was done",
			edit{shellEnqueue, "if !refuse {", "if false {"}),
	)
}

// Their promises about wake-ups.
func init() {
	register(
		queueMutant("queues: a dropped wake-up", "hwqueue/wake-up-one", lostWakeUp,
			edit{shellDequeue, "; empty && (sealed ||", "; (empty || true) && (sealed ||"}),
		queueMutant("queues: a producer does not look again", "hwqueue/room-wake-up", lostWakeUp,
			edit{shellEnqueue, "if b.spare() > 0 {", "if false {"}),
		queueMutant("queues: a cancelled consumer swallows the wake-up", "hwqueue/cancelled-consumer", lostWakeUp,
			edit{shellDequeue, "\t\t\ts.rouseNext()\n\t\t} else {", "} else {"}),
		queueMutant("queues: a cancelled producer swallows the room", "hwqueue/cancelled-producer", lostWakeUp,
			edit{shellEnqueue, "case st&(phase|granted) != trying:", "case st&phase == served || st&granted != 0 && ctx.Err() == nil:"}),
		queueMutant("queues: Close leaves producers parked", "hwqueue/capacity-ends", lostWakeUp,
			edit{shellClose, "s.bound.producers.rouse(0, math.MaxInt)", ""}),
		queueMutant("queues: Close leaves consumers parked", "hwqueue/close-wakes", lostWakeUp,
			edit{shellClose, "s.consumers.rouse(0, math.MaxInt)", ""}),
		queueMutant("queues: a signal does not look again", "hwqueue/select", lostWakeUp,
			edit{"internal/queue/signal.go", "by now.\n\tif worth() {", "by now.\n\tif false {"}),
		queueMutant("queues: a batch does not fire Ready", "hwqueue/batch-ready", lostWakeUp,
			edit{shellEnqueue, "\tif put > 0 {", "if put > 0 && s.consumers.occupied() {"}),
		queueMutant("queues: Dequeue does not fire Room", "hwqueue/room", lostWakeUp,
			edit{shellDequeue, "b.wanted() || b.room.armed()", "b.wanted()"},
			edit{shellClose, "s.bound.room.fire()", ""}),
	)
}

// Calls that complete each other, and their order.
func init() {
	register(
		queueMutant("queues: a hand-over past an older value", "hwqueue/hand-over", "",
			edit{shellHandOver, "s.core.Look(); !empty || sealed {", "s.core.Look(); !empty && false || sealed {"}),
		queueMutant("queues: a take-over after Close", "hwqueue/take-over-close", "",
			edit{shellHandOver, "(due || empty) && !sealed;", "due || empty || sealed && false;"},
			edit{shellClose, "s.bound.producers.shut()", ""}),
		queueMutant("queues: a take-over past an older value", "hwqueue/overdue", "acyclic",
			edit{shellCapacity, "w.grantedAt.Load()+b.capacity-1 <=", "b.capacity-1 <="}),
		queueMutant("queues: a value passed to a later call", "hwqueue/later-call", "before it came to wait",
			edit{shellHandOver, "w == nil || w.since >= turn", "w == nil"}),
	)
}
