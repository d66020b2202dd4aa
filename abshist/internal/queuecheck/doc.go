// Package queuecheck is the online check of a FIFO queue, and the usual commitment points of one. It
// is the engine of abshist.QueueWatcher, whose documentation has the contract of each method.
//
// Every linearization of a queue's completed events is legal exactly when
//
//  1. successful dequeues are totally ordered, each after its enqueue;
//  2. their enqueues are ordered the same way, and precede every enqueue not dequeued;
//  3. for each empty result z and enqueue e, z precedes e or e's dequeue precedes z;
//  4. each enqueue that is accepted, or finds the queue full, precedes the first close;
//  5. each call that finds the queue closed follows the first close.
//
// In 1 to 3 a refused enqueue does not count, and a drained or a dequeue that finds the queue closed
// is an empty result.
//
// The order only grows, so a condition that holds goes on holding, and each block need only check
// the events that it completed. Transitivity reduces each of those to a few neighbours.
package queuecheck
