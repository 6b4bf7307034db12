// Package openconfig holds what the OpenConfig view needs beyond its mappings,
// and the tests of that view.
package openconfig
