package repr

import (
	"go/types"
	"reflect"

	"github.com/stackel/stackel/interp/internal/symbols"
)

// compiledTypes finds the reflect.Type of a compiled type. Most are in the symbol
// tables. The rest, unexported or from packages that are not exposed, are found
// by walking both descriptions of the exposed symbols side by side.
type compiledTypes struct {
	library *symbols.Library
	known   map[types.Type]reflect.Type // named types, and structs by their own address
	queue   []pair
	walked  int // how many loaded packages have been queued
}

type pair struct {
	source   types.Type
	compiled reflect.Type
}

func isCompiled(t *types.Named) bool {
	return t.Obj().Pkg() == nil || symbols.Compiled(t.Obj()) && t.TypeParams().Len() == 0
}

// isOpaque reports whether a struct is a compiled one that reflect cannot rebuild.
func isOpaque(t *types.Struct) bool {
	return t.NumFields() > 0 && symbols.Compiled(t.Field(0)) && !isOrdinary(t)
}

func isOrdinary(t *types.Struct) bool {
	for i := range t.NumFields() {
		if !t.Field(i).Exported() || t.Field(i).Embedded() || t.Tag(i) != "" {
			return false
		}
	}
	return true
}

func (c *compiledTypes) find(t types.Type) reflect.Type {
	if named, ok := t.(*types.Named); ok {
		if named.Obj().Pkg() == nil {
			return reflect.TypeFor[error]()
		}
		if value := c.library.Value(named.Obj()); value.IsValid() {
			return value.Type().Elem()
		}
	}
	for c.known[t] == nil {
		if len(c.queue) == 0 && !c.queueNextPackage() {
			Refuse("the type %s, which is not built in", t)
		}
		if len(c.queue) > 0 {
			next := c.queue[0]
			c.queue = c.queue[1:]
			c.learn(types.Unalias(next.source), next.compiled)
		}
	}
	return c.known[t]
}

func (c *compiledTypes) queueNextPackage() bool {
	loaded := c.library.Loaded()
	if c.walked == len(loaded) {
		return false
	}
	scope := loaded[c.walked].Scope()
	c.walked++
	for _, name := range scope.Names() {
		object := scope.Lookup(name)
		value := c.library.Value(object)
		if !value.IsValid() {
			continue
		}
		switch object.(type) {
		case *types.Func:
			c.queue = append(c.queue, pair{object.Type(), value.Type()})
		case *types.Var, *types.TypeName:
			c.queue = append(c.queue, pair{object.Type(), value.Type().Elem()})
		}
	}
	return true
}

func (c *compiledTypes) learn(source types.Type, compiled reflect.Type) {
	if c.known[source] != nil {
		return
	}
	if c.known == nil {
		c.known = map[types.Type]reflect.Type{}
	}
	switch t := source.(type) {
	case *types.Named:
		c.known[t] = compiled
		c.learn(t.Underlying(), compiled)
		for method := range t.Methods() {
			if m, ok := reflect.PointerTo(compiled).MethodByName(method.Name()); ok {
				c.queueAll(Parts(method.Type()), parts(m.Type)[1:])
			}
		}
	case *types.Interface:
		for method := range t.Methods() {
			if m, ok := compiled.MethodByName(method.Name()); ok {
				c.queue = append(c.queue, pair{method.Type(), m.Type})
			}
		}
	case *types.Struct:
		c.known[t] = compiled
		for field := range t.Fields() {
			// Other fields are out of reach, and may have changed since the export data was made.
			if f, ok := compiled.FieldByName(field.Name()); ok && (field.Exported() || field.Embedded()) {
				c.queue = append(c.queue, pair{field.Type(), f.Type})
			}
		}
	default:
		c.queueAll(Parts(t), parts(compiled))
	}
}

func (c *compiledTypes) queueAll(source []types.Type, compiled []reflect.Type) {
	for i := range min(len(source), len(compiled)) {
		c.queue = append(c.queue, pair{source[i], compiled[i]})
	}
}
