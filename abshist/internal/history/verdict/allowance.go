package verdict

import (
	"context"
	"fmt"
	"math"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// ErrUnknown is wrapped by the error of a check that found neither a linearization nor a violation.
var ErrUnknown error = UnknownError{}

// UnknownError is the type of [ErrUnknown], for the same reason as [model.BudgetError].
type UnknownError struct{}

func (UnknownError) Error() string { return "abshist: the verdict is unknown" }

// Unknown returns an error that wraps [ErrUnknown] and reason.
func Unknown(reason error) error { return reasonedError{reason} }

// A reasonedError is ErrUnknown with a reason. It reads as the reason alone.
type reasonedError struct{ reason error }

func (e reasonedError) Error() string { return e.reason.Error() }

func (e reasonedError) Unwrap() []error { return []error{ErrUnknown, e.reason} }

// An Allowance is the time and the states that a check has left. It counts in steps, of which a
// state is worth stateSteps, so that work which makes no new state is bounded too.
type Allowance struct {
	ctx        context.Context
	budget     int
	left, most int64
	spent      int64
	calls      uint

	pause   func() bool // if set, is called now and then to let other checks run; false means stop
	backlog int         // how many nodes a search that has turned best first has yet to finish
}

const (
	stateSteps = 32
	// progressStates is what a search earns back for each event by which it gets further.
	progressStates = 64
)

// NewAllowance allows budget states on top of one for each event, until ctx is done.
func NewAllowance(ctx context.Context, budget, events int) *Allowance {
	steps := (min(int64(budget), math.MaxInt64/(4*stateSteps)) + int64(events)) * stateSteps
	return &Allowance{ctx: ctx, budget: budget, left: steps, most: steps}
}

// spend takes steps from the budget, and now and then looks at the context.
func (a *Allowance) spend(steps int) error {
	a.spent += int64(steps)
	if a.left -= int64(steps); a.left < 0 {
		return reasonedError{fmt.Errorf("%w of %d states: raise it, or record fewer calls that overlap", model.ErrBudget, a.budget)}
	}
	if a.calls++; a.calls%128 != 0 {
		return nil
	}
	if a.pause != nil && !a.pause() {
		return reasonedError{context.Canceled}
	}
	if err := a.ctx.Err(); err != nil {
		return reasonedError{err}
	}
	return nil
}

// earn gives back states to a search that has got further by some events.
func (a *Allowance) earn(events int) {
	a.left = min(a.most, a.left+int64(events)*progressStates*stateSteps)
}

// share returns an allowance of one part in so many of what a has left. What it spends is not taken from a.
func (a *Allowance) share(parts int) *Allowance {
	own := *a
	own.left, own.most = a.left/int64(parts), a.most/int64(parts)
	return &own
}

// unearned spends some steps and then what search does, without what that earns.
func (a *Allowance) unearned(steps int, search func(own *Allowance) error) error {
	if err := a.spend(steps); err != nil {
		return err
	}
	own := *a
	err := search(&own)
	a.left -= own.spent - a.spent
	return err
}
