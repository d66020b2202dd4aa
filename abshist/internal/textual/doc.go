// Package textual gives meaning to a history whose values are text, where its Go types would have:
// what a register starts at, how a set's keys are ordered, and what a queue that closes may answer.
package textual
