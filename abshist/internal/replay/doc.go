// Package replay words the command that repeats a test's finding.
package replay
