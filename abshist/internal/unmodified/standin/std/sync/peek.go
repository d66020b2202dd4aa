package sync

import (
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"
)

// The real Cond and WaitGroup cannot be asked what goroutines outside the run have done with them, so
// this file reads their fields.

var (
	counterOffset  = offset[sync.WaitGroup]("state")
	arrivedOffset  = offset[sync.Cond]("notify", "wait")
	notifiedOffset = offset[sync.Cond]("notify", "notify")
)

func offset[T any](path ...string) (sum uintptr) {
	t := reflect.TypeFor[T]()
	for _, name := range path {
		field, ok := t.FieldByName(name)
		if !ok {
			panic("abshist test does not know this version of Go's " + reflect.TypeFor[T]().String() + "; update it")
		}
		t, sum = field.Type, sum+field.Offset
	}
	return sum
}

func counter(g *sync.WaitGroup) int {
	return int(int32((*atomic.Uint64)(unsafe.Add(address(g), counterOffset)).Load() >> 32))
}

func hasRealWaiters(c *sync.Cond) bool {
	return (*atomic.Uint32)(unsafe.Add(address(c), arrivedOffset)).Load() != (*atomic.Uint32)(unsafe.Add(address(c), notifiedOffset)).Load()
}
