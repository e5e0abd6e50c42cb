package check

import (
	"go/ast"
	"go/printer"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// A typeRecord tells how a cell declared a type.
type typeRecord struct {
	text    string
	uses    []types.Object // the package-level names in the text
	methods []string       // those declared in the same cell
}

// keepUnchangedTypes removes the declaration of a type that would come out as it
// is. Running a cell again then leaves earlier values and functions fit for use.
func (c *Cell) keepUnchangedTypes() {
	file := c.syntax.declarations
	kept := map[string]*typeRecord{}
	for spec := range typeSpecs(file) {
		record := c.session.types[c.session.names[spec.Name.Name]]
		if record != nil && record.text == specText(spec) && containsAll(methodNames(file, spec.Name.Name), record.methods) {
			if kept[spec.Name.Name] != nil {
				return // declared twice, which the checker is to report
			}
			kept[spec.Name.Name] = record
		}
	}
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
	for _, decl := range file.Decls {
		if general, ok := decl.(*ast.GenDecl); ok && general.Tok == token.TYPE {
			general.Specs = slices.DeleteFunc(general.Specs, func(spec ast.Spec) bool { return kept[spec.(*ast.TypeSpec).Name.Name] != nil })
		}
	}
}

// recordTypes leaves out generic types: go/types cannot change the methods of
// their instances.
func (c *Cell) recordTypes() {
	for spec := range typeSpecs(c.syntax.declarations) {
		if spec.TypeParams != nil {
			continue
		}
		record := &typeRecord{text: specText(spec), methods: methodNames(c.syntax.declarations, spec.Name.Name)}
		ast.Inspect(spec.Type, func(node ast.Node) bool {
			if ident, ok := node.(*ast.Ident); ok && c.Info.Uses[ident] != nil && c.Info.Uses[ident].Pkg() == c.Package {
				record.uses = append(record.uses, c.Info.Uses[ident])
			}
			return true
		})
		c.session.types[c.Info.Defs[spec.Name]] = record
	}
}

func sameMeaning(a, b types.Object) bool {
	first, ok := a.(*types.PkgName)
	return a == b || ok && isImportOf(b, first.Imported())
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

func specText(spec *ast.TypeSpec) string {
	var text strings.Builder
	_ = printer.Fprint(&text, token.NewFileSet(), spec) // a Builder does not fail
	return text.String()
}

func methodNames(file *ast.File, typeName string) (names []string) {
	for _, decl := range file.Decls {
		method, ok := decl.(*ast.FuncDecl)
		if ok && method.Recv.NumFields() == 1 && strings.TrimPrefix(types.ExprString(method.Recv.List[0].Type), "*") == typeName {
			names = append(names, method.Name.Name)
		}
	}
	return names
}

func containsAll(list, wanted []string) bool {
	return !slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(list, name) })
}
