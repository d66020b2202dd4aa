// Package textual gives meaning to a history whose values are text, where its Go types would have:
// what a register starts at, and how the keys of a set or a map are ordered.
package textual
