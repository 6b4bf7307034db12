// Package interop tests the gateway against programs and data that are not its
// own. The tests have the build tag interop; docs/testing.md says what they need.
package interop
