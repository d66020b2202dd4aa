//go:build !abshist

package queue

// Zero-size stand-ins for ghost.go.
type (
	// Site is where the application called.
	Site struct{}
	// Ghost is the ghost state that the two queues have in common.
	Ghost[T any] struct{}
	// A Call is the ghost of one call into a Core.
	Call[T any] struct{}
)

// Caller returns the site of the call of the exported method that calls it.
func Caller() Site { return Site{} }

// NewGhost starts watching a queue.
func NewGhost[T any](Config) Ghost[T] { return Ghost[T]{} }

// Lock opens an atomic block.
func (Ghost[T]) Lock() {}

// Unlock ends an atomic block.
func (Ghost[T]) Unlock() {}

// BetweenPasses marks the instant between the two passes of an emptiness check.
func (Ghost[T]) BetweenPasses(Call[T]) {}

// FoundEmpty commits a call to "empty" at its mark.
func (Ghost[T]) FoundEmpty(Call[T]) {}

func newCall[T any](Site) Call[T] { return Call[T]{} }

func (Ghost[T]) handOver(_, _ Call[T])           {}
func (Ghost[T]) receive(Call[T], Site, T)        {}
func (Ghost[T]) startEnqueue(Site, T) Call[T]    { return Call[T]{} }
func (Ghost[T]) startEnqueues(Site, []T) Call[T] { return Call[T]{} }
func (Ghost[T]) endEnqueues(Call[T], int)        {}
func (Ghost[T]) startDequeue(Site) Call[T]       { return Call[T]{} }
func (Ghost[T]) endDequeue(Call[T], T, bool)     {}
func (Ghost[T]) endDequeues(Call[T], []T)        {}
