package callsite

import "runtime"

// walk is PC without a cache.
func walk(skip int) uintptr {
	var pc [1]uintptr
	runtime.Callers(skip+2, pc[:])
	return pc[0]
}
