package check

import (
	"go/scanner"
	"go/token"
	"strings"
)

// A lexeme is a token with its byte offsets.
type lexeme struct {
	token      token.Token
	start, end int // the end is kept only for a semicolon
	depth      int // of the brackets around it
}

// scan returns the tokens of a text without its comments, and the first
// complaint of the scanner.
func scan(text string) (lexemes []lexeme, complaint string) {
	file := token.NewFileSet().AddFile("", -1, len(text))
	var s scanner.Scanner
	s.Init(file, []byte(text), func(_ token.Position, message string) {
		if complaint == "" {
			complaint = message
		}
	}, scanner.ScanComments)
	for depth, commentEnd := 0, 0; ; {
		pos, tok, literal := s.Scan()
		start := file.Offset(pos)
		switch tok {
		case token.EOF:
			return lexemes, complaint
		case token.COMMENT:
			// An implied semicolon may lie inside such a comment, and then ends with it.
			if strings.HasPrefix(literal, "/*") {
				commentEnd = start + len("/**/") + strings.Index(text[start+len("/*"):], "*/")
			}
			continue
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth--
		}
		lexemes = append(lexemes, lexeme{tok, start, min(len(text), max(start+1, commentEnd)), depth})
		switch tok {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		}
	}
}

// openBrackets returns the brackets that are open at the end, outermost first.
func openBrackets(lexemes []lexeme) (open []lexeme) {
	for _, l := range lexemes {
		switch l.token {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			open = append(open, l)
		case token.RPAREN, token.RBRACK, token.RBRACE:
			open = open[:max(0, len(open)-1)]
		}
	}
	return open
}

// split separates a cell's declarations of imports, constants, types and
// functions from its statements. Each text has blanks in place of the other, so
// offsets stay as they are. Variables are statements: their order matters.
func split(text string, lexemes []lexeme) (declarations, statements string) {
	decls, stmts := []byte(blank(text)), []byte(text)
	for start := 0; len(lexemes) > 0; { // a declaration takes the comments before it
		last := 0
		for last < len(lexemes)-1 && (lexemes[last].token != token.SEMICOLON || lexemes[last].depth != 0) {
			last++
		}
		end := lexemes[last].end
		if lexemes[last].token != token.SEMICOLON {
			end = len(text)
		}
		if isDeclaration(lexemes[:last+1]) {
			copy(decls[start:end], text[start:end])
			copy(stmts[start:end], blank(text[start:end]))
		}
		start, lexemes = end, lexemes[last+1:]
	}
	return string(decls), string(stmts)
}

func isDeclaration(lexemes []lexeme) bool {
	is := func(i int, tok token.Token) bool { return i < len(lexemes) && lexemes[i].token == tok }
	switch lexemes[0].token {
	case token.IMPORT, token.CONST, token.TYPE:
		return true
	case token.FUNC:
		// A method has a name and a parenthesis where a literal has its result type.
		closing := 2
		for closing < len(lexemes) && lexemes[closing].depth > 0 {
			closing++
		}
		return is(1, token.IDENT) || is(closing+1, token.IDENT) && is(closing+2, token.LPAREN)
	}
	return false
}

func blank(text string) string {
	blanks := []byte(text)
	for i, b := range blanks {
		if b != '\n' {
			blanks[i] = ' '
		}
	}
	return string(blanks)
}
