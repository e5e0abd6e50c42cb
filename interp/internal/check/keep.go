package check

import (
	"bytes"
	"go/ast"
	"go/constant"
	"go/printer"
	"go/scanner"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// A typeRecord tells how a cell declared a type, or a constant, on which the length
// of an array type may depend.
type typeRecord struct {
	text    string
	uses    []types.Object // the package-level names in the text
	methods []string       // those declared in the same cell
}

// keepUnchangedTypes removes the declaration of a type that would come out as it
// is. Running a cell again then leaves earlier values and functions fit for use.
func (c *Cell) keepUnchangedTypes() {
	file := c.syntax.declarations
	kept := c.repeatedDeclarations()
	declared := declaredNames(file)
	changed := func(used types.Object) bool {
		return !sameMeaning(used, c.lookup(used.Name())) || declared[used.Name()] && kept[used.Name()] == nil
	}
	for size := -1; size != len(kept); {
		size = len(kept)
		for name, record := range kept {
			if slices.ContainsFunc(record.uses, changed) {
				delete(kept, name)
			}
		}
	}
	file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool {
		general, ok := decl.(*ast.GenDecl)
		if !ok || general.Tok != token.TYPE {
			return false
		}
		general.Specs = slices.DeleteFunc(general.Specs, func(spec ast.Spec) bool { return kept[spec.(*ast.TypeSpec).Name.Name] != nil })
		return len(general.Specs) == 0
	})
}

// repeatedDeclarations returns the types and constants that read as they did before.
func (c *Cell) repeatedDeclarations() map[string]*typeRecord {
	file := c.syntax.declarations
	repeated, count := map[string]*typeRecord{}, map[string]int{}
	note := func(name, text string) {
		count[name]++
		record := c.session.types[c.session.names[name]]
		if record != nil && record.text == text && containsAll(methodNames(file, name), record.methods) {
			repeated[name] = record
		}
	}
	for spec := range typeSpecs(file) {
		note(spec.Name.Name, typeText(file, spec))
	}
	for group, names := range constants(file) {
		text := nodeText(group)
		for _, name := range names {
			note(name.Name, text)
		}
	}
	// What is declared twice is for the checker to report.
	maps.DeleteFunc(repeated, func(name string, _ *typeRecord) bool { return count[name] > 1 })
	return repeated
}

func (c *Cell) recordTypes() {
	file := c.syntax.declarations
	for spec := range typeSpecs(file) {
		c.session.types[c.Info.Defs[spec.Name]] = &typeRecord{typeText(file, spec), c.namesUsed(spec), methodNames(file, spec.Name.Name)}
	}
	for group, names := range constants(file) {
		record := &typeRecord{text: nodeText(group), uses: c.namesUsed(group)}
		for _, name := range names {
			c.session.types[c.Info.Defs[name]] = record
		}
	}
}

func (c *Cell) namesUsed(declaration ast.Node) (uses []types.Object) {
	for node := range ast.Preorder(declaration) {
		ident, _ := node.(*ast.Ident)
		if used := c.Info.Uses[ident]; used != nil && used.Pkg() == c.Package && !isTypeParameter(used) {
			uses = append(uses, used)
		}
	}
	return uses
}

func sameMeaning(a, b types.Object) bool {
	switch first := a.(type) {
	case *types.PkgName:
		return a == b || isImportOf(b, first.Imported())
	case *types.Const:
		second, ok := b.(*types.Const)
		return ok && types.Identical(a.Type(), b.Type()) && constant.Compare(first.Val(), token.EQL, second.Val())
	}
	return a == b
}

// constants returns the names of each group of constants. With iota, a value depends
// on its whole group.
func constants(file *ast.File) map[*ast.GenDecl][]*ast.Ident {
	groups := map[*ast.GenDecl][]*ast.Ident{}
	for _, decl := range file.Decls {
		general, ok := decl.(*ast.GenDecl)
		for i := 0; ok && general.Tok == token.CONST && i < len(general.Specs); i++ {
			for _, name := range general.Specs[i].(*ast.ValueSpec).Names {
				if name.Name != "_" {
					groups[general] = append(groups[general], name)
				}
			}
		}
	}
	return groups
}

func typeSpecs(file *ast.File) func(func(*ast.TypeSpec) bool) {
	return func(yield func(*ast.TypeSpec) bool) {
		for _, decl := range file.Decls {
			general, ok := decl.(*ast.GenDecl)
			for i := 0; ok && general.Tok == token.TYPE && i < len(general.Specs); i++ {
				if !yield(general.Specs[i].(*ast.TypeSpec)) {
					return
				}
			}
		}
	}
}

func isTypeParameter(object types.Object) bool {
	_, ok := object.Type().(*types.TypeParam)
	return ok
}

// typeText includes the signatures of a generic type's methods, since the checker
// may copy them into instances before they can be replaced.
func typeText(file *ast.File, spec *ast.TypeSpec) string {
	text := nodeText(spec)
	if spec.TypeParams != nil {
		for _, method := range methodsOf(file, spec.Name.Name) {
			text += "\n" + nodeText(method.Recv.List[0].Type) + "." + method.Name.Name + " " + nodeText(method.Type)
		}
	}
	return text
}

// nodeText does not depend on comments or layout.
func nodeText(node ast.Node) string {
	var printed bytes.Buffer
	files := token.NewFileSet()
	_ = printer.Fprint(&printed, files, node) // a Buffer does not fail
	var s scanner.Scanner
	s.Init(files.AddFile("", -1, printed.Len()), printed.Bytes(), nil, 0)
	var words []string
	for {
		_, tok, literal := s.Scan()
		if tok == token.EOF {
			return strings.ReplaceAll(strings.Join(words, "\x00"), ";\x00}", "}")
		}
		if !tok.IsLiteral() {
			literal = tok.String()
		}
		words = append(words, literal)
	}
}

func methodsOf(file *ast.File, typeName string) (methods []*ast.FuncDecl) {
	for _, decl := range file.Decls {
		if method, ok := decl.(*ast.FuncDecl); ok && method.Recv.NumFields() == 1 {
			receiver, _, _ := strings.Cut(types.ExprString(method.Recv.List[0].Type), "[")
			if strings.TrimPrefix(receiver, "*") == typeName {
				methods = append(methods, method)
			}
		}
	}
	return methods
}

func methodNames(file *ast.File, typeName string) (names []string) {
	for _, method := range methodsOf(file, typeName) {
		names = append(names, method.Name.Name)
	}
	return names
}

func containsAll(list, wanted []string) bool {
	return !slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(list, name) })
}
