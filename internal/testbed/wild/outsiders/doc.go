// Package outsiders has correct code whose goroutines belong to the package, and so to no run: it starts
// them at initialisation or on first use. Exploring it must give a pass or no verdict, never a finding,
// and must leave them working.
//
//	go test ./outsiders
//	go tool abshist test ./outsiders
package outsiders
