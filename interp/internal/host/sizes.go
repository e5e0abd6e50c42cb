package host

import (
	"bytes"
	"fmt"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/stackel/stackel/interp/internal/rt"
)

const floatSize = 8

// needMemory panics where a mistyped size would end the process.
func needMemory(rows, columns, size int) {
	if !rt.Fits(columns, size) || !rt.Fits(rows, columns*size) {
		panic(rt.Error(fmt.Sprintf("runtime error: cannot allocate %d by %d elements", rows, columns)))
	}
}

func repeatString(s string, count int) string {
	needMemory(count, len(s), 1)
	return strings.Repeat(s, count)
}

func repeatBytes(b []byte, count int) []byte {
	needMemory(count, len(b), 1)
	return bytes.Repeat(b, count)
}

func newDense(rows, columns int, data []float64) *mat.Dense {
	needMemory(rows, columns, floatSize)
	return mat.NewDense(rows, columns, data)
}

func newSymDense(n int, data []float64) *mat.SymDense {
	needMemory(n, n, floatSize)
	return mat.NewSymDense(n, data)
}

func newVecDense(n int, data []float64) *mat.VecDense {
	needMemory(n, 1, floatSize)
	return mat.NewVecDense(n, data)
}
