// Package stacks reads goroutines' stacks, for the report of a hang or a panic.
package stacks
