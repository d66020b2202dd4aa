// Package model holds the plain types in which the engines speak of events and specifications, and
// the one way in which they compare values. Package abshist translates its own types to these.
package model
