// Command mutants shows that the checks have teeth. It plants each bug of a catalogue in the real
// source, through go test -overlay, and fails unless a test then reports a violation or a finding.
//
// Usage, from anywhere in the module:
//
//	go run ./internal/testbed/mutants [-run regexp] [-v] [-timeout duration] [-parallel n]
//
// A build error, a replacement that no longer fits, a time-out and a failure without a report are
// not catches, and the same tests must pass without the bug. No file of the module is changed.
//
// Each catalogue_*.go file adds its mutants by calling register from an init function.
package main
