package lower

import (
	"fmt"
	"go/token"
	"reflect"

	"golang.org/x/tools/go/ssa"

	"github.com/stackel/stackel/interp/internal/rt"
)

// Package reflect would catch a bad pointer or index too. These checks are for Go's
// own message, and for the position.

// A checked pair is a pointer that is not nil, or an index that is in range.
type checked struct{ x, index ssa.Value }

// isFirstCheck reports whether no earlier check of the pair covers this block.
func (e *emitter) isFirstCheck(pair checked) bool {
	if block := e.checks[pair]; block != nil && block.Dominates(e.block) {
		return false
	}
	e.checks[pair] = e.block
	return true
}

// failIf emits a check. The failure takes the thread and the position first.
func (e *emitter) failIf(condition, name string, failure any, operands string) {
	e.line("if %s { %s(th, %d%s) }", condition, e.symbols.function(name, failure), e.at, operands)
}

// mark notes the position, before an operation that may panic.
func (e *emitter) mark() {
	if e.marked != e.at {
		e.marked = e.at
		e.line("th.At = %d", e.at)
	}
}

func (e *emitter) checkNotNil(v ssa.Value) {
	switch v.(type) {
	case *ssa.Alloc, *ssa.Global, *ssa.FieldAddr, *ssa.IndexAddr, *ssa.MakeClosure:
		return
	case *ssa.FreeVar:
		if e.function.Parent() != nil {
			return
		}
	}
	if e.isFirstCheck(checked{x: v}) {
		e.failIf(e.operand(v)+" == nil", "FailNil", rt.FailNil, "")
	}
}

// checkIndex checks the int i, which has the value of index, against base, of type t.
func (e *emitter) checkIndex(x, index ssa.Value, t reflect.Type, base, i string) {
	if !e.isFirstCheck(checked{x, index}) {
		return
	}
	outside := fmt.Sprintf("%s >= len(%s)", i, base)
	if t.Kind() == reflect.Array {
		outside = fmt.Sprintf("%s >= %d", i, t.Len())
	}
	if !countsUp(index, map[ssa.Value]bool{}) {
		outside = i + " < 0 || " + outside
	}
	e.failIf(outside, "FailIndex", rt.FailIndex, ", "+i+", "+base)
}

// countsUp reports whether only an overflow can make v negative.
func countsUp(v ssa.Value, assumed map[ssa.Value]bool) bool {
	switch v := v.(type) {
	case *ssa.Const:
		return v.Int64() >= 0
	case *ssa.BinOp:
		phi, _ := v.X.(*ssa.Phi)
		if phi != nil && phi.Comment == "rangeindex" { // it starts at -1, and is raised before its use
			return true
		}
		return (v.Op == token.ADD || v.Op == token.MUL) && countsUp(v.X, assumed) && countsUp(v.Y, assumed)
	case *ssa.Phi:
		if assumed[v] {
			return true
		}
		assumed[v] = true
		for _, edge := range v.Edges {
			if !countsUp(edge, assumed) {
				return false
			}
		}
		return true
	}
	return false
}
