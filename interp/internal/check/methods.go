package check

import (
	"go/ast"
	"go/types"
	"reflect"
	"slices"
)

// attachMethods adds the cell's methods to the earlier types that they belong
// to. The checker does so only for the cell's own types.
func (c *Cell) attachMethods() {
	attached := map[*types.Func]bool{}
	for _, decl := range c.syntax.declarations.Decls {
		function, ok := decl.(*ast.FuncDecl)
		if !ok || function.Recv == nil || function.Name.Name == "_" {
			continue
		}
		method, _ := c.Info.Defs[function.Name].(*types.Func)
		named := ReceiverType(method)
		if named == nil || named.Obj().Pkg() != c.Package || types.IsInterface(named) {
			continue
		}
		named = named.Origin()
		old, _, _ := types.LookupFieldOrMethod(named, true, c.Package, method.Name())
		if old != nil && isPromoted(named, old) {
			old = nil
		}
		switch old := old.(type) {
		case nil:
			c.addMethod(named, method)
			attached[method] = true
		case *types.Var:
			c.complain(function.Name.Pos(), "field and method with the same name %s", method.Name())
		case *types.Func:
			if old = old.Origin(); attached[old] {
				c.complain(function.Name.Pos(), "method %s.%s already declared in this cell", named.Obj().Name(), method.Name())
			} else if old != method && c.Package.Scope().Lookup(named.Obj().Name()) != named.Obj() {
				c.replaceMethod(named, old, method)
				c.Info.Defs[function.Name], attached[old] = old, true
			}
		}
	}
}

// ReceiverType returns the type that declares a method, or nil for a function.
func ReceiverType(method *types.Func) *types.Named {
	if method == nil || method.Signature() == nil || method.Signature().Recv() == nil {
		return nil
	}
	t := types.Unalias(method.Signature().Recv().Type())
	if pointer, ok := t.(*types.Pointer); ok {
		t = types.Unalias(pointer.Elem())
	}
	if named, ok := t.(*types.Named); ok {
		return named
	}
	return nil
}

func isPromoted(named *types.Named, member types.Object) bool {
	_, path, _ := types.LookupFieldOrMethod(named, true, member.Pkg(), member.Name())
	return len(path) > 1
}

// Package types has no way to remove or replace a method, so these two change the
// objects in place, and keep copies for Discard.

func (c *Cell) addMethod(named *types.Named, method *types.Func) {
	preserve(c, named)
	named.AddMethod(method)
	c.extend(named)
}

func (c *Cell) replaceMethod(named *types.Named, old, method *types.Func) {
	if !types.Identical(old.Type(), method.Type()) || !types.Identical(old.Signature().Recv().Type(), method.Signature().Recv().Type()) {
		c.extend(named)
	}
	preserve(c, old)
	*old = *method
}

func (c *Cell) extend(named *types.Named) {
	if !slices.Contains(c.Extended, named) {
		c.Extended = append(c.Extended, named)
	}
}

func preserve[T any](c *Cell, object *T) {
	saved := reflect.New(reflect.TypeFor[T]()).Elem()
	saved.Set(reflect.ValueOf(object).Elem())
	c.undo = append(c.undo, func() { reflect.ValueOf(object).Elem().Set(saved) })
}
