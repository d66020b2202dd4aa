// Package callsite finds the place of a call on the stack.
//
// runtime.Callers decodes the tables of every frame that it passes, which takes as long as a monitor's
// whole check of a call. But its answer depends only on the return addresses of those frames. So the
// checked build for amd64 reads them along the frame pointers, and uses them as the key to a cache.
// Every answer is the runtime's own.
package callsite
