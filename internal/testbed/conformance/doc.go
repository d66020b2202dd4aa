// Package conformance holds the one test suite that both queues must pass, in both builds.
package conformance
