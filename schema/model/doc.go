// Package model holds ygot's structs for the native view, for controllers that
// build Set payloads or unmarshal what they read. Root is the top of the tree.
package model

//go:generate sh -c "./generate.sh > model.tmp && mv model.tmp model.go"
