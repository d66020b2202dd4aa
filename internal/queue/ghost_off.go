//go:build !abshist

package queue

// Zero-size stand-ins for the ghost code.
type (
	// Site is where the application called.
	Site struct{}
	// Ghost is the ghost state that the two queues have in common.
	Ghost[T any] struct{}
	// A Call is the ghost of one call.
	Call[T any] struct{}
	// Values are those that a call is about to put.
	Values[T any] struct{}
)

// Caller returns the site of the call of the exported method that calls it.
func Caller() Site { return Site{} }

// NewGhost starts watching a queue.
func NewGhost[T any](Config) Ghost[T] { return Ghost[T]{} }

// Lock opens an atomic block.
func (Ghost[T]) Lock() {}

// Unlock ends an atomic block.
func (Ghost[T]) Unlock() {}

// One returns the values of a call that puts one.
func (Ghost[T]) One(Call[T], *T) Values[T] { return Values[T]{} }

// All returns the values of a batch.
func (Ghost[T]) All([]T) Values[T] { return Values[T]{} }

// Abandon withdraws a call's uncompleted events.
func (Ghost[T]) Abandon(Call[T]) {}

// HandOver commits an enqueue and the dequeue of its value.
func (Ghost[T]) HandOver(_, _ Call[T], _ *T) {}

// StartClaim starts a dequeue.
func (Ghost[T]) StartClaim(Call[T]) {}

// BetweenPasses marks the instant between the two passes of an emptiness check.
func (Ghost[T]) BetweenPasses(Call[T]) {}

// FoundEmpty commits a call to "empty" at its mark.
func (Ghost[T]) FoundEmpty(Call[T]) {}

func (Ghost[T]) newEnqueue(Site) Call[T]          { return Call[T]{} }
func (Ghost[T]) mayBeFull(Call[T], *T)            {}
func (Ghost[T]) foundFull(Call[T], bool)          {}
func (Ghost[T]) endEnqueue(Call[T], *T, *Failure) {}
func (Ghost[T]) endRun(Call[T], int)              {}

func (Ghost[T]) newDequeue(Site) Call[T]          { return Call[T]{} }
func (Ghost[T]) endDequeue(Call[T], *T, *Failure) {}
func (Ghost[T]) endClaims(Call[T], []T)           {}

func (Ghost[T]) enter()                         {}
func (Ghost[T]) joins(Call[T], <-chan struct{}) {}
func (Ghost[T]) leaves(Call[T], *Failure)       {}

func (Ghost[T]) closes(Site)                  {}
func (Ghost[T]) endClose(Site, bool)          {}
func (Ghost[T]) saysClosed(bool)              {}
func (Ghost[T]) isDrained() bool              { return false }
func (Ghost[T]) endDrained(_ Site, _, _ bool) {}
