// Package overlay prepares the rewritten view of a program that abshist test builds. The view is a
// file for the go command's -overlay flag, so nothing of the user's is written to.
//
// The overlay replaces the source files, adds the stand-ins to this module under a path that others
// may import, and replaces go.mod or go.work. The last is because Go allows no overlay in the module
// cache: a module that lives there is copied, and a replace directive points to the copy.
//
// The standard library and this module are left as they are.
package overlay
