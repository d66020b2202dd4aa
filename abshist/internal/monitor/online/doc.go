// Package online holds the abstract history of a running structure, whatever its specification. It
// takes the commitment points on untyped nodes, keeps the history well formed and acyclic, and passes
// on the first [Finding].
//
// Packages queuecheck, setcheck and speccheck build on it, and decide legality. Nothing here locks:
// the monitor calls it inside an atomic block.
package online
