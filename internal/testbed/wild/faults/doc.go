// Package faults has a test, written as a user would, for each published library with a known fault.
// They fail, so they are behind a build tag. Package command runs them and reads their reports.
//
//	go tool abshist test -tags faults ./faults
package faults
