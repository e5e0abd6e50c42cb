package check

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
)

// hoistVariables moves the var declarations that open a cell to package level,
// where they are initialized in the order of their dependencies, as in a file.
func (c *syntax) hoistVariables() {
	leading := c.leadingVariables()
	for _, decl := range leading {
		c.declarations.Decls = append(c.declarations.Decls, decl)
	}
	body := c.entry().Body
	body.List = slices.Delete(body.List, 1, 1+len(leading))
}

// AssumedZero returns the package-level variables that the initializer takes for
// zero, in whole or in part. Their places may be those of earlier ones.
func (c *Cell) AssumedZero() (variables []*types.Var) {
	assigned := map[*types.Var]bool{}
	for _, initializer := range c.Info.InitOrder {
		if _, inPlace := ast.Unparen(initializer.Rhs).(*ast.CompositeLit); !inPlace {
			for _, variable := range initializer.Lhs {
				assigned[variable] = true
			}
		}
	}
	for _, object := range scopeObjects(c.Package.Scope()) {
		if variable, ok := object.(*types.Var); ok && !assigned[variable] && !slices.Contains(c.variables, variable) {
			variables = append(variables, variable)
		}
	}
	return variables
}

func (c *syntax) leadingVariables() (leading []*ast.GenDecl) {
	for _, statement := range c.body() {
		declaration, ok := statement.(*ast.DeclStmt)
		if !ok || declaration.Decl.(*ast.GenDecl).Tok != token.VAR {
			break
		}
		leading = append(leading, declaration.Decl.(*ast.GenDecl))
	}
	return leading
}

// outOfOrder reports whether the leading variables cannot run as statements: one
// is needed before its turn, by another or by an init function. If the cell has
// failed its check, that may be why.
func (c *Cell) outOfOrder() bool {
	leading := c.syntax.leadingVariables()
	if len(leading) == 0 || c.syntax.isProgram {
		return false
	}
	if c.problems != nil {
		return true
	}
	bodies := map[types.Object]ast.Node{}
	for _, decl := range c.syntax.declarations.Decls {
		if function, ok := decl.(*ast.FuncDecl); ok {
			if function.Name.Name == "init" && function.Recv == nil {
				return true
			}
			bodies[c.Info.Defs[function.Name]] = function
		}
	}
	used := map[types.Object]bool{}
	for _, decl := range leading {
		for _, spec := range decl.Specs {
			if slices.ContainsFunc(spec.(*ast.ValueSpec).Names, func(name *ast.Ident) bool { return used[c.Info.Defs[name]] }) {
				return true
			}
			c.noteUses(spec, bodies, used)
		}
	}
	return false
}

// noteUses adds to used what a node mentions, itself or through the functions in bodies.
func (c *Cell) noteUses(node ast.Node, bodies map[types.Object]ast.Node, used map[types.Object]bool) {
	for inner := range ast.Preorder(node) {
		name, _ := inner.(*ast.Ident)
		object := c.Info.Uses[name]
		if function, ok := object.(*types.Func); ok {
			object = function.Origin()
		}
		if object == nil || used[object] {
			continue
		}
		used[object] = true
		if body := bodies[object]; body != nil {
			c.noteUses(body, bodies, used)
		}
	}
}
