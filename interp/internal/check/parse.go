package check

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"strings"
)

// The statements of a cell are parsed as the body of a function, between two
// uses of an undefined name. The checker reports each when it gets there, which
// lets a cellChecker act in the middle of a check.
const (
	checkpoint      = "stackelCheckpoint"
	declarationHead = "package main\n"
	statementHead   = "package main;func _(){" + checkpoint + ";"
	statementTail   = "\n;" + checkpoint + "}"
)

// syntax is a parsed cell.
type syntax struct {
	statements   *ast.File // holds one function
	declarations *ast.File
	isProgram    bool // it has a package clause
}

func (c *syntax) entry() *ast.FuncDecl { return c.statements.Decls[0].(*ast.FuncDecl) }

// body returns the user's own statements.
func (c *syntax) body() []ast.Stmt {
	list := c.entry().Body.List
	list = list[1:max(1, len(list)-1)]
	for len(list) > 0 {
		if _, empty := list[len(list)-1].(*ast.EmptyStmt); !empty {
			break
		}
		list = list[:len(list)-1]
	}
	return list
}

// parseCell returns what it could parse, also beside problems.
func (s *Session) parseCell(source *Source) (*syntax, Problems) {
	text := source.Code()
	lexemes, _ := scan(text)
	for _, l := range lexemes {
		if l.depth < 0 {
			return nil, Problems{{source.PlaceAt(l.start), "unexpected " + l.token.String()}}
		}
	}
	cell := &syntax{isProgram: len(lexemes) > 0 && lexemes[0].token == token.PACKAGE}
	head, declarations, statements := "", text, ""
	if !cell.isProgram {
		head = declarationHead
		declarations, statements = split(text, lexemes)
	}
	var first, second Problems
	cell.declarations, first = s.parse(source, head, declarations, "")
	cell.statements, second = s.parse(source, statementHead, statements, statementTail)
	if name := cell.declarations.Name; name.Name != "main" && first == nil {
		first = Problems{{s.Locate(name.Pos()), "package " + name.Name + " is not a main package"}}
	}
	problems := earliest(append(first, second...))
	if open := openBrackets(lexemes); problems != nil && len(open) > 0 && problems[0].Place == source.PlaceAt(len(text)) {
		last := open[len(open)-1]
		problems[0] = Problem{source.PlaceAt(last.start), "syntax error: this " + last.token.String() + " is never closed"}
	}
	return cell, problems
}

func (s *Session) parse(source *Source, head, text, tail string) (*ast.File, Problems) {
	file, err := parser.ParseFile(s.Files, source.Name, head+text+tail, parser.SkipObjectResolution|parser.ParseComments|parser.AllErrors)
	s.origins.Store(s.Files.File(file.FileStart), origin{source, len(head)})
	var list scanner.ErrorList
	var problems Problems
	errors.As(err, &list)
	for _, e := range list {
		if head != "" && strings.HasPrefix(e.Msg, "imports must appear before") {
			continue
		}
		if e.Pos.Offset >= len(head)+len(text) {
			e.Msg, _, _ = strings.Cut(e.Msg, ", found")
			e.Msg += ", found the end of the text"
		}
		problems = append(problems, Problem{source.PlaceAt(e.Pos.Offset - len(head)), "syntax error: " + e.Msg})
	}
	return file, problems
}

// earliest keeps only the first syntax error: the others tend to follow from it.
func earliest(problems Problems) Problems {
	if len(problems) == 0 {
		return nil
	}
	sortProblems(problems)
	return problems[:1]
}

// Unfinished reports whether a text stops in the middle of a bracket, a raw
// string, a comment or an expression.
func Unfinished(text string) bool {
	lexemes, complaint := scan(text)
	if strings.HasPrefix(complaint, "raw string") || strings.HasPrefix(complaint, "comment not terminated") {
		return true
	}
	for _, l := range lexemes {
		if l.depth < 0 {
			return false
		}
	}
	if len(lexemes) == 0 || complaint != "" {
		return false
	}
	last := lexemes[len(lexemes)-1]
	return len(openBrackets(lexemes)) > 0 || last.token != token.SEMICOLON
}

// Parses reports whether a text has no syntax error.
func Parses(text string) bool {
	_, problems := (&Session{Files: token.NewFileSet()}).parseCell(&Source{Text: text})
	return problems == nil
}
