// Package hwqueue is the Herlihy-Wing queue: a linearizable FIFO queue for any number of producers
// and consumers, unbounded unless given a capacity. It is the faster of this module's two queues.
//
// # Contract
//
// Each enqueue and dequeue takes effect at one instant within its call, and so does each element of
// a batch. An enqueue happens before the dequeue that returns its value. A call that returns an
// error has lost nothing, and one whose context is already done moves no value. Any T will do, and
// zero values are ordinary values.
//
// # Progress
//
// While no call is parked and there is room, calls are lock-free: a goroutine that stalls at any step
// stops no other. To park, to wake a call or to return ErrFull may take one short lock, or yield to a
// call in mid-step. Parked calls use no CPU, and are completed in the order in which they parked. A
// queue keeps no goroutine and no context, so one that is abandoned is collected, closed or not.
//
// # Costs
//
// An enqueue takes two locked instructions and a dequeue one, with or without a capacity. Values
// lie inline in segments whose size follows the backlog, and which are let go once consumed. A value
// allocates only if dequeues overtake its enqueue.
//
// Under -tags abshist every queue checks its abstract history as it runs; see [WithMonitor].
package hwqueue
