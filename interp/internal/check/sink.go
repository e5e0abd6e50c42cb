package check

import (
	"go/ast"
	"go/token"
	"maps"
	"slices"
)

// sinkDependents moves a constant or type that mentions one of the cell's own
// variables, as in len(table), back among the statements. At package level it would
// see no such variable, or an earlier one.
func (c *Cell) sinkDependents() {
	local := map[string]bool{}
	for _, statement := range c.syntax.body() {
		maps.Copy(local, definedBy(statement))
	}
	file, body := c.syntax.declarations, c.syntax.entry().Body
	file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool {
		if _, general := decl.(*ast.GenDecl); !general || !measures(decl, local) {
			return false
		}
		place := c.session.Locate(decl.Pos())
		before := slices.IndexFunc(body.List[1:], func(statement ast.Stmt) bool {
			return place.compare(c.session.Locate(statement.Pos())) < 0
		})
		body.List = slices.Insert(body.List, 1+max(0, before), ast.Stmt(&ast.DeclStmt{Decl: decl}))
		for name := range declaredNames(&ast.File{Decls: []ast.Decl{decl}}) {
			local[name] = false // no longer at package level, though not a variable
		}
		return true
	})
}

func definedBy(statement ast.Stmt) map[string]bool {
	names := map[string]bool{}
	switch s := statement.(type) {
	case *ast.DeclStmt:
		return declaredNames(&ast.File{Decls: []ast.Decl{s.Decl}})
	case *ast.AssignStmt:
		for _, target := range s.Lhs {
			if name, ok := target.(*ast.Ident); ok && s.Tok == token.DEFINE {
				names[name.Name] = true
			}
		}
	}
	return names
}

// measures reports whether a declaration has a variable (true in local) inside a
// call, or mentions a declaration that was moved (false in local).
func measures(decl ast.Decl, local map[string]bool) (found bool) {
	ast.PreorderStack(decl, nil, func(node ast.Node, around []ast.Node) bool {
		if ident, ok := node.(*ast.Ident); ok {
			isVariable, isLocal := local[ident.Name]
			inCall := slices.ContainsFunc(around, func(n ast.Node) bool { _, ok := n.(*ast.CallExpr); return ok })
			field, _ := around[len(around)-1].(*ast.Field)
			found = found || isLocal && (inCall || !isVariable) && (field == nil || field.Type == ident)
		}
		return !found
	})
	return found
}
