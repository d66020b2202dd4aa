// Package stacks reads goroutines' stacks, for the report of a hang or a panic, and words places
// in the source.
package stacks
