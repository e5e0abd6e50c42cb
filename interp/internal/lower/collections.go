package lower

import (
	"go/types"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/stackel/stackel/interp/internal/rt"
)

// emitCollection handles slices, maps and channels.
func (e *emitter) emitCollection(instruction ssa.Instruction) bool {
	switch i := instruction.(type) {
	case *ssa.MakeSlice:
		e.apply("makeSlice", rt.MakeSlice(e.plain(i)), i, i.Len, i.Cap)
	case *ssa.Slice:
		e.emitSlice(i)
	case *ssa.MakeMap:
		e.applyQuietly("makeMap", rt.MakeMap(e.plain(i)), i)
	case *ssa.MapUpdate:
		e.mark()
		e.line("%s[%s] = %s", e.operand(i.Map), e.variable(i.Key), e.variable(i.Value))
	case *ssa.Lookup:
		if e.mark(); i.CommaOk {
			e.apply("lookup", rt.Lookup, i, i.X, i.Index)
		} else {
			e.define(i, "%s[%s]", e.operand(i.X), e.variable(i.Index))
		}
	case *ssa.Range:
		e.applyQuietly("range", rt.Range, i, i.X)
	case *ssa.Next:
		e.emitNext(i)
	case *ssa.MakeChan:
		e.apply("makeChan", rt.MakeChan(e.plain(i)), i, i.Size)
	case *ssa.Send:
		e.apply("send", rt.Send, nil, i.Chan, i.X)
	case *ssa.Select:
		e.emitSelect(i)
	default:
		return false
	}
	return true
}

func (e *emitter) emitSlice(s *ssa.Slice) {
	if _, fresh := s.X.(*ssa.Alloc); fresh && s.Low == nil && s.High == nil && e.plain(s).Name() == "" {
		e.define(s, "(*%s)[:]", e.operand(s.X)) // a literal, or the arguments of a variadic call
		return
	}
	operands := slices.DeleteFunc([]ssa.Value{s.X, s.Low, s.High, s.Max}, func(v ssa.Value) bool { return v == nil })
	e.apply("slice", rt.Slice(s.Low != nil, s.High != nil, s.Max != nil), s, operands...)
}

// emitNext takes its types from the map, since package ssa leaves out unused ones.
func (e *emitter) emitNext(next *ssa.Next) {
	callee, results := "", []reflect.Type{reflect.TypeFor[bool](), reflect.TypeFor[int](), reflect.TypeFor[rune]()}
	if next.IsString {
		callee = e.symbols.function("NextRune", rt.NextRune)
	} else {
		t := e.plain(next.Iter.(*ssa.Range).X)
		results[1], results[2] = t.Key(), t.Elem()
		callee = e.symbols.add("nextEntry", reflect.MakeFunc(reflect.FuncOf([]reflect.Type{e.plain(next.Iter)}, results, false), rt.NextEntry(t)))
	}
	e.defineTuple(next, results, callee+"("+e.operand(next.Iter)+")")
}

func (e *emitter) emitSelect(s *ssa.Select) {
	var directions []reflect.SelectDir
	var operands []ssa.Value
	for _, state := range s.States {
		if state.Dir == types.SendOnly {
			directions, operands = append(directions, reflect.SelectSend), append(operands, state.Chan, state.Send)
		} else {
			directions, operands = append(directions, reflect.SelectRecv), append(operands, state.Chan)
		}
	}
	e.apply("select", rt.Select(directions, s.Blocking), s, operands...)
}
