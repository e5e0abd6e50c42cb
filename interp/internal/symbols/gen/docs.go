package main

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
)

// readDocs returns the doc comments of a package's exported names, by Name or
// Type.Name. The package's own is under the empty name.
func readDocs(entry listing) (map[string]string, error) {
	docs := docTable{}
	for _, name := range entry.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(entry.Dir, name), nil, parser.ParseComments)
		if err != nil {
			return nil, err
		}
		if file.Doc != nil {
			docs[""] = strings.TrimSpace(file.Doc.Text())
		}
		for _, decl := range file.Decls {
			switch decl := decl.(type) {
			case *ast.FuncDecl:
				docs.add(receiverName(decl), decl.Name, decl.Doc)
			case *ast.GenDecl:
				docs.addSpecs(decl)
			}
		}
	}
	return docs, nil
}

type docTable map[string]string

func (docs docTable) add(owner string, name *ast.Ident, comment *ast.CommentGroup) {
	if comment == nil || !name.IsExported() || (owner != "" && !token.IsExported(owner)) {
		return
	}
	docs[strings.TrimPrefix(owner+"."+name.Name, ".")] = strings.TrimSpace(comment.Text())
}

func (docs docTable) addSpecs(decl *ast.GenDecl) {
	for _, spec := range decl.Specs {
		switch spec := spec.(type) {
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				docs.add("", name, cmp.Or(spec.Doc, spec.Comment, decl.Doc))
			}
		case *ast.TypeSpec:
			docs.add("", spec.Name, cmp.Or(spec.Doc, decl.Doc))
			if structure, ok := spec.Type.(*ast.StructType); ok {
				docs.addFields(spec.Name.Name, structure.Fields)
			}
		}
	}
}

func (docs docTable) addFields(owner string, fields *ast.FieldList) {
	for _, field := range fields.List {
		for _, name := range field.Names {
			docs.add(owner, name, cmp.Or(field.Doc, field.Comment))
		}
	}
}

func receiverName(decl *ast.FuncDecl) (name string) {
	if decl.Recv != nil {
		ast.Inspect(decl.Recv.List[0].Type, func(node ast.Node) bool {
			if ident, ok := node.(*ast.Ident); ok && name == "" {
				name = ident.Name
			}
			return true
		})
	}
	return name
}
