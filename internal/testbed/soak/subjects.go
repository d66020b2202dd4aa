package main

import (
	"cmp"

	"github.com/commitpoint/commitpoint/hwqueue"
	"github.com/commitpoint/commitpoint/optset"
	"github.com/commitpoint/commitpoint/timestamp"
	"github.com/commitpoint/commitpoint/tsqueue"
)

// A subject is a structure in one configuration. Under -tags abshist each has the default monitor,
// which panics at a violation.
type subject struct {
	name  string
	start func(settings) trial
}

// capacity is below the largest batch, so bounded queues are often full.
const capacity = 100

var subjects = []subject{
	hw("hwqueue"),
	hw("hwqueue, bounded", hwqueue.WithCapacity(capacity)),
	ts("tsqueue"),
	ts("tsqueue, bounded", tsqueue.WithCapacity(capacity)),
	ts("tsqueue, monotonic clock", tsqueue.WithClock(new(timestamp.MonotonicClock))),
	{"optset", func(s settings) trial { return newSetTrial(optset.New[uint64](), s) }},
	{"optset, with a comparator", newMeteredSetTrial},
	{"optset map", func(s settings) trial { return newMapTrial(optset.NewMap[int, *purse](), s) }},
	{"optset map, with a comparator", func(s settings) trial { return newMapTrial(optset.NewMapFunc[int, *purse](cmp.Compare[int]), s) }},
}

func hw(name string, opts ...hwqueue.Option) subject {
	return subject{name, func(s settings) trial { return newQueueTrial(hwqueue.New[value](opts...), s) }}
}

func ts(name string, opts ...tsqueue.Option) subject {
	return subject{name, func(s settings) trial { return newQueueTrial(tsqueue.New[value](opts...), s) }}
}
