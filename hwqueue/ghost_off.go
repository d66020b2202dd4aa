//go:build !abshist

package hwqueue

import "github.com/commitpoint/commitpoint/internal/queue"

// Zero-size stand-ins for ghost.go.
type (
	ghost[T any]        struct{ queue.Ghost[T] }
	segmentGhost[T any] struct{}
	lateGhost[T any]    struct{}
)

func (ghost[T]) getSlot(queue.Call[T], queue.Values[T], *segment[T], uint64, uint64) {}
func (ghost[T]) insert(queue.Call[T], *segment[T], uint64, uint64)                   {}
func (ghost[T]) insertLate(queue.Call[T], *segment[T], uint64, []*lateValue[T])      {}
func (ghost[T]) remove(queue.Call[T], *segment[T], uint64, uint64)                   {}
func (ghost[T]) removeLate(queue.Call[T], *lateValue[T])                             {}

// The compiler lets an importer inline a third package's function into our generic code only if it
// was inlined here too. Without this instantiation, which the linker drops, every atomic operation
// in an application would be a call.
var _ = New[int]
