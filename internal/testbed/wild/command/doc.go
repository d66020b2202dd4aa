// Package command runs abshist test as its users do: on the libraries with known faults, and in
// modules of every layout.
package command
