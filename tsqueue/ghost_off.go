//go:build !abshist

package tsqueue

import "github.com/commitpoint/commitpoint/internal/queue"

// Zero-size stand-ins for ghost.go.
type (
	ghost[T any]        struct{ queue.Ghost[T] }
	poolGhost[T any]    struct{}
	segmentGhost[T any] struct{}
	producerGuard       struct{}
)

func (ghost[T]) stamped(queue.Call[T], *pools[T], *segment[T], uint64)       {}
func (ghost[T]) start(queue.Call[T], queue.Values[T], int)                   {}
func (ghost[T]) insert(queue.Call[T], *pool[T], *segment[T], uint64, uint64) {}
func (ghost[T]) visit(queue.Call[T], *pool[T], uint64)                       {}
func (ghost[T]) remove(queue.Call[T], *segment[T], uint64, uint64)           {}

func (*producerGuard) enter() {}
func (*producerGuard) leave() {}

// The compiler lets an importer inline a third package's function into our generic code only if it
// was inlined here too. Without this instantiation, which the linker drops, every atomic operation
// in an application would be a call.
var _ = New[int]
