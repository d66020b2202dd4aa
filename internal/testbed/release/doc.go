// Package release holds the tests of what the structures add to an application's binary.
package release
