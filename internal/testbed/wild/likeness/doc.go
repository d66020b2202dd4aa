// Package likeness holds the stand-ins and the rewriter against the real thing. Each test is a small
// program in ordinary Go, with every outcome that Go's documentation allows it.
//
//	go test ./likeness                # the real thing gives no other outcome
//	go tool abshist test ./likeness   # nor do the stand-ins, and exploring gives each of them
package likeness
