// Package hunted runs package hunt on this module's structures: on real goroutines, and under the
// build tag in the explorer.
package hunted
