package hunt_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/commitpoint/commitpoint/abshist/hunt"
	"github.com/commitpoint/commitpoint/abshist/step"
)

// An Account never goes below zero.
type Account struct {
	balance step.Int64
	racy    bool
}

var errOverdrawn = errors.New("overdrawn")

func (a *Account) Deposit(n int64) { a.balance.Add(n) }
func (a *Account) Balance() int64  { return a.balance.Load() }

func (a *Account) Withdraw(n int64) error {
	for {
		switch old := a.balance.Load(); {
		case old < n:
			return errOverdrawn
		case a.racy:
			window()
			a.balance.Add(-n)
			return nil
		case a.balance.CompareAndSwap(old, old-n):
			return nil
		}
	}
}

func (a *Account) ops() hunt.Ops {
	return hunt.Ops{"Deposit": a.Deposit, "Withdraw": a.Withdraw, "Balance": a.Balance}
}

func TestAccount(t *testing.T) {
	hunt.Custom(t, func() hunt.Ops {
		a := new(Account)
		return hunt.Ops{"Deposit": a.Deposit, "Withdraw": a.Withdraw, "Balance": a.Balance}
	}, hunt.WithPlans(20))
}

func TestStructureIsItsOwnSpecification(t *testing.T) {
	report := finds(t, hunt.Custom, func() hunt.Ops { return (&Account{racy: true}).ops() })
	assertShrunk(t, `(?s)client 1: Withdraw\(\d+\)\n  client 2: Withdraw\(\d+\)\n\n.*expected overdrawn, got nil`, report)
}

func plainAccount() hunt.Ops {
	var balance int64
	return hunt.Ops{
		"Deposit": func(n int64) { balance += n },
		"Balance": func() int64 { return balance },
		"Withdraw": func(n int64) error {
			if balance < n {
				return errOverdrawn
			}
			balance -= n
			return nil
		},
	}
}

func TestModelFindsABugThatNeedsNoConcurrency(t *testing.T) {
	needTag(t)
	passes(t, hunt.Custom, func() hunt.Ops { return new(Account).ops() }, hunt.WithModel(plainAccount))

	generous := func() hunt.Ops {
		a := new(Account)
		ops := a.ops()
		ops["Deposit"] = func(n int64) { a.Deposit(2 * n) }
		return ops
	}
	passes(t, hunt.Custom, generous)
	assert.Contains(t, finds(t, hunt.Custom, generous, hunt.WithModel(plainAccount)), "One client is enough")
}

func TestPanicOfTheModelIsToldApart(t *testing.T) {
	report := finds(t, hunt.Custom, func() hunt.Ops { return new(Account).ops() }, hunt.WithModel(func() hunt.Ops {
		ops := plainAccount()
		ops["Balance"] = func() int64 { panic("unwritten") }
		return ops
	}))
	assert.Regexp(t, `(?s)in the specification.*Balance\(\): unwritten.*custom_test.go`, report)
}

func TestArgumentsAndResultsOfManyTypes(t *testing.T) {
	type name string
	type pair struct{ a, b any }
	passes(t, hunt.Custom, func() hunt.Ops {
		return hunt.Ops{"Echo": func(s name, f float32, b bool, x any) (*pair, []name, *int, error) {
			window()
			return &pair{f, x}, []name{s}, nil, map[bool]error{true: errOverdrawn}[b]
		}}
	})
}

func TestOperationsThatCannotBeCalled(t *testing.T) {
	for says, f := range map[string]any{
		"is int(3); pass a function": 3,
		"pass a function":            (func())(nil),
		"takes the type []int":       func(...int) {},
		"takes the type error":       func(error) {},
		"takes 5 arguments":          func(_, _, _, _, _ int) {},
	} {
		assert.Contains(t, finds(t, hunt.Custom, func() hunt.Ops { return hunt.Ops{"Op": f} }), says)
	}
	assert.Contains(t, finds(t, hunt.Custom, plainAccount, hunt.WithModel(func() hunt.Ops { return nil })), "but the model's is <nil>")
}
