// Package textual gives meaning to a history whose values are text, where its Go types would have:
// what a register starts at, and how a set's keys are ordered.
package textual
