// Package notebooks embeds the example notebooks, so that the binary can offer them anywhere.
package notebooks

import (
	"embed"
	"io/fs"
)

// Tour is the name of the notebook to open first.
const Tour = "01-tour.ipynb"

//go:embed *.ipynb
var files embed.FS

// Files returns the notebooks, with their outputs.
func Files() fs.FS { return files }
