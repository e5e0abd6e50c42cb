// Package units stands for a user's own package.
package units

import (
	"fmt"

	"./length"
)

// Loads counts the package's initializations.
var Loads int

func init() { Loads++ }

// A Span is a length that prints with its unit.
type Span struct{ metres float64 }

// Feet returns a span of n feet.
func Feet(n float64) Span { return Span{n * length.Foot} }

func (s Span) String() string { return fmt.Sprintf("%.2f m", s.metres) }

// Twice returns two of v.
func Twice[T any](v T) []T { return repeat(v, count()) }

func count() int { return 2 }

func repeat[T any](v T, n int) (all []T) {
	for range n {
		all = append(all, v)
	}
	return all
}
