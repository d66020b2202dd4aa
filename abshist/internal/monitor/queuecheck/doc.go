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
// With a capacity, every linearization also keeps to it, and is full at each "full", if
//
//  6. as an accepted enqueue starts, it and the others that have started and are not taken, refused or
//     withdrawn number no more than the capacity;
//  7. as an enqueue that finds the queue full starts, the completed and untaken ones number the capacity,
//     and it precedes the next successful dequeue to complete.
//
// For 6, take any prefix of a linearization, and its enqueue that started last. That one counted all the
// others, but for those whose dequeues had completed; and those dequeues precede it, so they are in the
// prefix. For 7, the values counted precede the refusal, and by 6 any other follows the next dequeue.
//
// The order only grows, so a condition that holds goes on holding, and each block need only check
// the events that it completed. Transitivity reduces each of those to a few neighbours.
package queuecheck
