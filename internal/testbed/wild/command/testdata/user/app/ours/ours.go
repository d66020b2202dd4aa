package ours

import "go.uber.org/atomic"

// A counter uses a module that the explorer's own packages use too.
type counter struct{ atomic.Int64 }
