// Package rewrite turns a Go file into one whose concurrency the explorer can schedule.
//
// Two things change. A name from the standard library becomes its stand-in, if there is one. What the
// language does itself, such as select and go, becomes a call of the stand-in package lang. Channels,
// maps and contexts keep their types, so they still pass to code that is not rewritten. Line
// directives keep every position.
package rewrite
