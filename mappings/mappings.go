// Package mappings holds the data that drives the gateway. The files in
// dialects say where each MIB keeps a logical table; those in model say which
// leaf each logical column feeds. docs/dialects.md describes the format.
package mappings

import (
	"embed"
	"io/fs"
)

//go:embed dialects model
var files embed.FS

// Files returns the built-in mappings.
func Files() fs.FS { return files }
