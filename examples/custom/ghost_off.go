//go:build !abshist

package main

import "github.com/commitpoint/commitpoint/abshist"

// Without the build tag the ghost state takes no room, and each call compiles to nothing.
type (
	ghost[T comparable] struct{}
	event[T comparable] struct{}
)

func (*ghost[T]) watch(*abshist.Monitor)                {}
func (*ghost[T]) lock()                                 {}
func (*ghost[T]) unlock()                               {}
func (*ghost[T]) start(r *request[T])                   { r.event = event[T]{} }
func (*ghost[T]) served(*request[T], abshist.Maybe[T])  {}
func (*ghost[T]) returns(*request[T], abshist.Maybe[T]) {}
