// Package passes carries what each search that has passed says of itself, from the test to the command
// abshist test. Without -v, go test shows nothing of a test that passes.
package passes
