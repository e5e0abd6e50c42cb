package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"

	"github.com/stackel/stackel/interp/internal/repr"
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
	c.extend(named)
	preserve(c, named)
	named.AddMethod(method)
	c.renewInstances(named)
}

func (c *Cell) replaceMethod(named *types.Named, old, method *types.Func) {
	if !types.Identical(TypeOf(old), TypeOf(method)) || HasPointerReceiver(old) != HasPointerReceiver(method) {
		c.extend(named)
	}
	preserve(c, old)
	*old = *method
	c.renewInstances(named)
}

func (c *Cell) extend(named *types.Named) {
	if !slices.Contains(c.Extended, named) {
		c.Extended = append(c.Extended, named)
		c.undo = append(c.undo, func() { c.renewInstances(named) })
	}
}

func (c *Cell) renewInstances(named *types.Named) {
	if named.TypeParams().Len() == 0 {
		return
	}
	var roots []types.Type
	for _, object := range c.session.names {
		roots = append(roots, object.Type())
	}
	repr.RenewInstances(named, roots)
}

// HasPointerReceiver reports whether a function is a method of a pointer type.
func HasPointerReceiver(function *types.Func) bool {
	if function.Signature().Recv() == nil {
		return false
	}
	_, isPointer := types.Unalias(function.Signature().Recv().Type()).(*types.Pointer)
	return isPointer
}

// TypeOf returns the type of an object. Each method of a generic type has its own
// type parameters; they are replaced by the type's, so that two can be compared.
func TypeOf(object types.Object) types.Type {
	method, ok := object.(*types.Func)
	if !ok || method.Signature().RecvTypeParams().Len() == 0 {
		return object.Type()
	}
	// A stand-in for the receiver's type lets package types do the substitution.
	generic := ReceiverType(method).Origin()
	standIn := types.NewNamed(types.NewTypeName(generic.Obj().Pos(), generic.Obj().Pkg(), generic.Obj().Name(), nil), new(types.Struct), nil)
	var arguments []types.Type
	var parameters []*types.TypeParam
	for parameter := range generic.TypeParams().TypeParams() {
		arguments = append(arguments, parameter)
		parameters = append(parameters, types.NewTypeParam(types.NewTypeName(token.NoPos, nil, "P", nil), parameter.Constraint()))
	}
	standIn.SetTypeParams(parameters)
	standIn.AddMethod(method)
	instance, _ := types.Instantiate(nil, standIn, arguments, false) // fails only if asked to validate
	return instance.(*types.Named).Method(0).Type()
}

func preserve[T any](c *Cell, object *T) {
	saved := reflect.New(reflect.TypeFor[T]()).Elem()
	saved.Set(reflect.ValueOf(object).Elem())
	c.undo = append(c.undo, func() { reflect.ValueOf(object).Elem().Set(saved) })
}
