package check

import (
	"go/ast"
	"go/token"
	"go/types"

	"github.com/stackel/stackel/interp/internal/symbols"
)

// contextName is the predeclared variable that holds the cell's context.
const contextName = "ctx"

// seed returns a scope with the earlier names that the cell mentions.
func (c *Cell) seed() *types.Scope {
	earlier := types.NewScope(types.Universe, token.NoPos, token.NoPos, "earlier cells")
	var visit func(ast.Node) bool
	visit = func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.SelectorExpr:
			ast.Inspect(node.X, visit)
			return false
		case *ast.Ident:
			if object := c.lookup(node.Name); object != nil {
				earlier.Insert(object)
			}
		}
		return true
	}
	for _, file := range c.Files {
		for _, decl := range file.Decls {
			ast.Inspect(decl, visit)
		}
	}
	return earlier
}

// lookup returns what a name means before the cell's own declarations, or nil. A
// program has nothing predeclared, so that it also builds with Go.
func (c *Cell) lookup(name string) types.Object {
	if object := c.imports[name]; object != nil {
		return object
	}
	if object := c.session.names[name]; object != nil || c.syntax.isProgram {
		return object
	}
	return c.session.predeclare(name)
}

// predeclare makes a predeclared name on its first use, or returns nil.
func (s *Session) predeclare(name string) types.Object {
	if s.predeclared[name] != nil {
		return s.predeclared[name]
	}
	if name == contextName {
		if pkg, _ := s.BuiltIn("context"); pkg != nil {
			s.predeclared[name] = s.NewVariable(name, pkg.Scope().Lookup("Context").Type())
		}
	} else if path := symbols.Predeclared(name); path != "" {
		if pkg, _ := s.BuiltIn(path); pkg != nil {
			s.predeclared[name] = types.NewPkgName(s.nowhere, s.main, name, pkg)
		}
	}
	return s.predeclared[name]
}

// Context returns the predeclared ctx, or nil if no cell has mentioned it.
func (s *Session) Context() *types.Var {
	variable, _ := s.predeclared[contextName].(*types.Var)
	return variable
}
