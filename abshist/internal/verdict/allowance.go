package verdict

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/commitpoint/commitpoint/abshist/internal/model"
)

// ErrUnknown is wrapped by the error of a check that found neither a linearization nor a violation.
var ErrUnknown = errors.New("abshist: the verdict is unknown")

// Unknown returns an error that wraps [ErrUnknown] and reason.
func Unknown(reason error) error { return unknownError{reason} }

// An unknownError is ErrUnknown with a reason. It reads as the reason alone.
type unknownError struct{ reason error }

func (e unknownError) Error() string { return e.reason.Error() }

func (e unknownError) Unwrap() []error { return []error{ErrUnknown, e.reason} }

// An Allowance is the time and the states that a check has left.
type Allowance struct {
	ctx    context.Context
	budget int
	left   int64
	steps  uint
}

// NewAllowance allows budget states on top of one for each event, until ctx is done.
func NewAllowance(ctx context.Context, budget, events int) *Allowance {
	return &Allowance{ctx: ctx, budget: budget, left: min(int64(budget), math.MaxInt64/2) + int64(events)}
}

// spend takes states from the budget, and now and then looks at the context.
func (a *Allowance) spend(states int) error {
	if a.left -= int64(states); a.left < 0 {
		return unknownError{fmt.Errorf("%w of %d states: raise it, or record fewer calls that overlap", model.ErrBudget, a.budget)}
	}
	if a.steps++; a.steps%64 == 0 && a.ctx.Err() != nil {
		return unknownError{a.ctx.Err()}
	}
	return nil
}
