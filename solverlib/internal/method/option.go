package method

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// An Option is a setting of one method, declared once with its range, default
// and help. It is a number unless it is a List or has Choices.
type Option struct {
	Name, Help string
	Default    float64
	Min, Max   float64 // the range of a number, or of each number of a list
	Whole      bool
	List       bool     // a list of numbers, by default absent
	Word       bool     // any word, by default none; it is the value's Choice
	Choices    []string // a word, by default the first
}

// A Value is what the user gave for an option.
type Value struct {
	Numbers []float64
	Choice  string
}

// Values holds the options that the user set, by name.
type Values map[string]Value

// Number returns the value of a numeric option.
func (v Values) Number(o Option) float64 {
	if given, ok := v[o.Name]; ok {
		return given.Numbers[0]
	}
	return o.Default
}

// Int returns the value of a Whole option.
func (v Values) Int(o Option) int { return int(v.Number(o)) }

// List returns the value of a List option, or nil.
func (v Values) List(o Option) []float64 { return v[o.Name].Numbers }

// Choice returns the value of an option that has Choices.
func (v Values) Choice(o Option) string {
	if given, ok := v[o.Name]; ok {
		return given.Choice
	}
	return o.Choices[0]
}

// Validate says what is wrong with a value for the option, if anything.
func (o Option) Validate(v Value) error {
	if len(o.Choices) > 0 {
		if !slices.Contains(o.Choices, v.Choice) {
			return fmt.Errorf("it must be one of %s", strings.Join(o.Choices, ", "))
		}
		return nil
	}
	if !o.List && !o.Word && len(v.Numbers) != 1 {
		return fmt.Errorf("it takes one number, not %d", len(v.Numbers))
	}
	for _, number := range v.Numbers {
		if !(number >= o.Min && number <= o.Max) {
			return fmt.Errorf("%g is not between %g and %g", number, o.Min, o.Max)
		}
		if o.Whole && number != math.Trunc(number) {
			return fmt.Errorf("%g is not a whole number", number)
		}
	}
	return nil
}
