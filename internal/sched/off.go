//go:build !abshist

package sched

// Enabled reports whether the abshist build tag is set.
const Enabled = false
