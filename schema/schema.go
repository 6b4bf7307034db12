// Package schema holds the YANG modules that the gateway serves. Package model,
// below it, has Go structs generated from them.
package schema

import (
	"embed"
	"io/fs"
)

//go:embed yang
var files embed.FS

// YANG returns the modules, one file each.
func YANG() fs.FS {
	sub, err := fs.Sub(files, "yang")
	if err != nil {
		panic(err) // the directory is embedded above
	}
	return sub
}
