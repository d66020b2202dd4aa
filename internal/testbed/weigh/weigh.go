// Package weigh measures the heap, for tests, benchmarks and the soak.
package weigh

import "runtime"

// Heap returns the bytes that are reachable.
func Heap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // sync.Pool lets go on the second
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}
