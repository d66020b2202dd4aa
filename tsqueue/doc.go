// Package tsqueue is the time-stamped queue: a linearizable FIFO queue for any number of producers
// and consumers, unbounded unless given a capacity. Producers append to separate pools, and
// timestamps order the values.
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
// An enqueue takes three locked instructions with the default clock, and one fewer through a
// [Producer]. A capacity adds one. A dequeue takes one, and scans the pools if the oldest value is in another
// pool than the last, which at worst is every time. There is a pool for each busy Producer, up to a
// limit, and for each other enqueue that overlaps another; idle pools are dropped. Values lie inline,
// beside a 16-byte timestamp, in segments that follow the backlog and are let go once consumed.
//
// Under -tags abshist every queue checks its abstract history as it runs; see [WithMonitor].
package tsqueue
