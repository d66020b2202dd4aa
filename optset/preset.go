package optset

import (
	"unsafe"

	"github.com/commitpoint/commitpoint/abshist/step"
)

// preset is Store for a pointer that no other goroutine can reach yet. An atomic store costs
// several times as much, and a new page takes dozens.
func preset[T any](p *step.Pointer[T], v *T) { *(**T)(unsafe.Pointer(p)) = v }

// This compiles only while a step.Pointer is nothing but the pointer.
var _ [unsafe.Sizeof(new(int))]byte = [unsafe.Sizeof(step.Pointer[int]{})]byte{}
