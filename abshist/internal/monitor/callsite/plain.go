//go:build !abshist || !amd64

package callsite

// PC returns the first result of runtime.Callers(skip+1) in its caller, or 0 if there is none.
func PC(skip int) uintptr { return walk(skip + 1) }
