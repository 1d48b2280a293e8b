// Package generic holds source for the standard library's generic functions.
// A binary has no code for them until their type arguments are known, so the
// cell compiler specialises these small equivalents instead.
//
// Each is one file that imports nothing generic but the types iter.Seq,
// iter.Seq2 and cmp.Ordered. Being interpreted, they hand long loops to
// compiled code where they can.
package generic

import (
	"embed"
	"path"
	"strings"
)

//go:embed */*.go
var sources embed.FS

// Source returns the equivalents of the generic functions of the package at
// importPath, or "" if there are none.
func Source(importPath string) string {
	name := path.Base(strings.TrimSuffix(importPath, "/v2"))
	if name != importPath && importPath != "math/rand/v2" {
		return ""
	}
	source, _ := sources.ReadFile(name + "/" + name + ".go")
	return string(source)
}
