// Package peers benchmarks the structures against other libraries. It is a module of its own, so
// that those libraries stay out of the root go.mod.
package peers
