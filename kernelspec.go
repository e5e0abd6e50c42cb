// Package stackel holds the description of the Jupyter kernel. The solver is in
// package solverlib, and the program in cmd/stackel.
package stackel

import _ "embed"

// KernelSpec is the text of kernel.json, which "stackel install" gives to Jupyter.
//
//go:embed kernel.json
var KernelSpec string
