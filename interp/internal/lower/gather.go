package lower

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/stackel/stackel/interp/internal/check"
	"github.com/stackel/stackel/interp/internal/link"
	"github.com/stackel/stackel/interp/internal/repr"
)

// A gatherer makes, for each package, a file that declares just those of its
// functions and variables that a unit uses. Generic functions bring their bodies.
type gatherer struct {
	linker   *link.Linker
	info     *types.Info // the unit's, which gains what those bodies need
	files    map[*types.Package]*ast.File
	declared map[types.Object]bool
	walked   map[types.Type]bool
}

func gather(linker *link.Linker, unit *check.Unit) map[*types.Package]*ast.File {
	g := &gatherer{linker, unit.Info, map[*types.Package]*ast.File{}, map[types.Object]bool{}, map[types.Type]bool{}}
	g.fileOf(unit.Package)
	for _, variable := range unit.Extra {
		g.declare(variable)
	}
	var used []types.Object
	for _, object := range unit.Info.Uses {
		used = append(used, object)
	}
	for _, object := range unit.Info.Defs {
		g.declared[object] = true
	}
	for _, object := range unit.Info.Implicits {
		g.declared[object] = true
	}
	g.useAll(used)
	return g.files
}

func (g *gatherer) useAll(objects []types.Object) {
	for _, object := range objects {
		switch object := object.(type) {
		case *types.Func:
			if object.Signature().Recv() == nil {
				g.declare(object)
			}
		case *types.Var:
			if !object.IsField() {
				g.declare(object)
			}
		}
		// A value in an interface needs its methods, also where no one names them.
		repr.Walk(object.Type(), g.walked, func(named *types.Named) {
			for i := 0; named.TypeParams().Len() > 0 && i < named.NumMethods(); i++ {
				g.declare(named.Method(i))
			}
		})
	}
}

func (g *gatherer) declare(object types.Object) {
	if g.declared[object] {
		return
	}
	g.declared[object] = true
	name := ast.NewIdent(object.Name())
	var decl ast.Decl = &ast.GenDecl{Tok: token.VAR, Specs: []ast.Spec{&ast.ValueSpec{Names: []*ast.Ident{name}}}}
	if function, ok := object.(*types.Func); ok {
		decl = &ast.FuncDecl{Name: name, Type: &ast.FuncType{}}
		if template, ok := g.linker.Session.Template(function); ok {
			decl = template.Decl
			g.useAll(g.adopt(template))
		}
	}
	g.info.Defs[name] = object
	file := g.fileOf(object.Pkg())
	file.Decls = append(file.Decls, decl)
}

func (g *gatherer) fileOf(pkg *types.Package) *ast.File {
	if g.files[pkg] == nil {
		g.files[pkg] = &ast.File{}
	}
	return g.files[pkg]
}

// adopt copies what the checker knew of a template, and returns what it uses.
func (g *gatherer) adopt(template check.Template) (used []types.Object) {
	from, to := template.Info, g.info
	ast.Inspect(template.Decl, func(node ast.Node) bool {
		if copyEntry(to.Implicits, from.Implicits, node) {
			g.declared[from.Implicits[node]] = true
		}
		if e, ok := node.(ast.Expr); ok {
			copyEntry(to.Types, from.Types, e)
		}
		switch node := node.(type) {
		case *ast.SelectorExpr:
			copyEntry(to.Selections, from.Selections, node)
		case *ast.Ident:
			copyEntry(to.Instances, from.Instances, node)
			if copyEntry(to.Defs, from.Defs, node) {
				g.declared[from.Defs[node]] = true
			}
			if object := from.Uses[node]; object != nil {
				to.Uses[node] = g.newest(object)
				used = append(used, to.Uses[node])
			}
		}
		return true
	})
	return used
}

// newest follows the redefinition of a generic function.
func (g *gatherer) newest(object types.Object) types.Object {
	if function, ok := object.(*types.Func); ok && function.Signature().TypeParams().Len() > 0 {
		return g.linker.Newest(function)
	}
	return object
}

func copyEntry[K comparable, V any](to, from map[K]V, key K) bool {
	value, ok := from[key]
	if ok {
		to[key] = value
	}
	return ok
}
