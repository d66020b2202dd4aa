// Package queue is what the two queues share: waiting, closing, capacity, batching, iteration and
// the ghost rules. Each queue supplies a [Core] that never waits, and wraps it in a [Shell].
package queue
