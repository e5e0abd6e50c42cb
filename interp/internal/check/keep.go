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
		if record != nil && record.text == typeText(file, spec) && containsAll(methodNames(file, spec.Name.Name), record.methods) {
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
	file.Decls = slices.DeleteFunc(file.Decls, func(decl ast.Decl) bool {
		general, ok := decl.(*ast.GenDecl)
		if !ok || general.Tok != token.TYPE {
			return false
		}
		general.Specs = slices.DeleteFunc(general.Specs, func(spec ast.Spec) bool { return kept[spec.(*ast.TypeSpec).Name.Name] != nil })
		return len(general.Specs) == 0
	})
}

func (c *Cell) recordTypes() {
	for spec := range typeSpecs(c.syntax.declarations) {
		record := &typeRecord{text: typeText(c.syntax.declarations, spec), methods: methodNames(c.syntax.declarations, spec.Name.Name)}
		for node := range ast.Preorder(spec) {
			ident, _ := node.(*ast.Ident)
			if used := c.Info.Uses[ident]; used != nil && used.Pkg() == c.Package && !isTypeParameter(used) {
				record.uses = append(record.uses, used)
			}
		}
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

func isTypeParameter(object types.Object) bool {
	_, ok := object.Type().(*types.TypeParam)
	return ok
}

// typeText includes the signatures of a generic type's methods, since the checker
// may copy them into instances before they can be replaced.
func typeText(file *ast.File, spec *ast.TypeSpec) string {
	var text strings.Builder
	_ = printer.Fprint(&text, token.NewFileSet(), spec) // a Builder does not fail
	if spec.TypeParams != nil {
		for _, method := range methodsOf(file, spec.Name.Name) {
			text.WriteString("\n" + types.ExprString(method.Recv.List[0].Type) + "." + method.Name.Name + " " + types.ExprString(method.Type))
		}
	}
	return text.String()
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
