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

func (Ghost[T]) newCall(Site) Call[T]          { return Call[T]{} }
func (Ghost[T]) startEnqueue(Site, *T) Call[T] { return Call[T]{} }
func (Ghost[T]) startBatch(Site, []T) Call[T]  { return Call[T]{} }
func (Ghost[T]) offer(Call[T], []T)            {}
func (Ghost[T]) resume()                       {}
func (Ghost[T]) startGrant()                   {}
func (Ghost[T]) endGrant()                     {}
func (Ghost[T]) foundFull(Call[T])             {}

func (Ghost[T]) endEnqueues(_ Call[T], _ int, err error) error { return err }

func (Ghost[T]) startDequeue(Site) Call[T]        { return Call[T]{} }
func (Ghost[T]) helpedDequeue() Call[T]           { return Call[T]{} }
func (Ghost[T]) handOver(_, _ Call[T])            {}
func (Ghost[T]) takeOver(_, _ Call[T])            {}
func (Ghost[T]) arrive() uint64                   { return 0 }
func (Ghost[T]) receive(Call[T], Site, uint64, T) {}
func (Ghost[T]) endDequeue(Call[T], T, bool)      {}
func (Ghost[T]) endDequeues(Call[T], []T)         {}
func (Ghost[T]) foundDrained(Site)                {}

func (Ghost[T]) closes(Site) bool             { return false }
func (Ghost[T]) endClose(Site, bool)          {}
func (Ghost[T]) isDrained() bool              { return false }
func (Ghost[T]) endDrained(_ Site, _, _ bool) {}
