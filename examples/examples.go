// Package examples holds the example scripts. Importing it builds them into a program.
package examples

import (
	"embed"

	"gathercheck/internal/script"
)

//go:embed *.star
var scripts embed.FS

func init() { script.Examples = scripts }
