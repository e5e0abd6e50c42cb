package repr

import (
	"go/types"
	"reflect"
	"slices"
)

// RenewInstances makes the instances of a generic type, wherever the roots lead to
// one, read its methods again. Package types reads them only once.
func RenewInstances(generic *types.Named, roots []types.Type) {
	if generic.TypeParams().Len() == 0 {
		return
	}
	seen := map[types.Type]bool{}
	var visit func(types.Type)
	visit = func(t types.Type) {
		if t = types.Unalias(t); seen[t] {
			return
		}
		seen[t] = true
		inside := Parts(t)
		if named, ok := t.(*types.Named); ok && !isCompiled(named) {
			arguments := slices.Collect(named.TypeArgs().Types())
			if named.Origin() == generic && named != generic {
				fresh, _ := types.Instantiate(nil, generic, arguments, false) // fails only if asked to validate
				overwrite(named, fresh.(*types.Named))
			} else {
				inside = append(inside, named.Underlying())
				for method := range named.Origin().Methods() {
					inside = append(inside, method.Type())
				}
			}
			inside = append(inside, arguments...)
		}
		for _, part := range inside {
			visit(part)
		}
	}
	for _, root := range roots {
		visit(root)
	}
}

// overwrite keeps the instance's own name object: a fresh one has no position, and
// the checker needs that of a receiver.
func overwrite(named, fresh *types.Named) {
	to, from := reflect.ValueOf(named).Elem(), reflect.ValueOf(fresh).Elem()
	if name := from.FieldByName("obj"); name.IsValid() {
		*(**types.TypeName)(name.Addr().UnsafePointer()) = (*types.TypeName)(to.FieldByName("obj").UnsafePointer())
	}
	to.Set(from)
}
