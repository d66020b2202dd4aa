// Package timestamp has the interval timestamps of the time-stamped queue, and clocks that make
// them.
//
// Timestamps are partially ordered: calls that overlap may get timestamps of which neither is
// before the other, which lets a clock avoid retries.
//
// Every clock here is wait-free and allocates nothing. [CASClock] and [FetchAddClock] cost one
// locked instruction on a shared cache line. [MonotonicClock] costs two readings of the system
// clock and, where that is fine enough, writes nothing. No counter wraps within centuries.
package timestamp
