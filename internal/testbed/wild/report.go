package wild

import (
	"fmt"
	"testing"
)

// Report runs a hunt that is meant to fail, and returns what it says of the failure.
func Report(t *testing.T, hunt func(testing.TB)) string {
	t.Helper()
	l := &listener{TB: t}
	if hunt(l); l.report == "" {
		t.Fatal("the fault was not found")
	}
	t.Log(l.report)
	return l.report
}

type listener struct {
	testing.TB
	report string
}

func (l *listener) Fatal(args ...any) { l.report = fmt.Sprint(args...) }
