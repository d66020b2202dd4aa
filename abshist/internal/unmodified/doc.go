// Package unmodified is the wing behind the command abshist test, which explores code that has no
// ghost code. It holds no code itself.
//
//	overlay   builds a view of the user's packages for go test, and changes no file of theirs
//	rewrite   replaces the goroutines, channels and imports of one package in that view
//	standin   what the rewritten code calls: sync, time, channels and the rest, for the explorer
package unmodified
