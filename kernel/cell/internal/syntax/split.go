// Package syntax cuts a cell into imports, declarations and statements, and
// finds the names that each of them takes from outside.
package syntax

import (
	"go/scanner"
	"go/token"
)

// lexeme is a token and the offset at which it starts.
type lexeme struct {
	offset int
	token  token.Token
	text   string
}

func scan(text string, onError scanner.ErrorHandler) []lexeme {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(text))
	s.Init(file, []byte(text), onError, 0)
	var lexemes []lexeme
	for {
		pos, tok, literal := s.Scan()
		lexemes = append(lexemes, lexeme{file.Offset(pos), tok, literal})
		if tok == token.EOF {
			return lexemes
		}
	}
}

func nesting(tok token.Token) int {
	switch tok {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		return 1
	case token.RPAREN, token.RBRACK, token.RBRACE:
		return -1
	}
	return 0
}

// span is one declaration of a cell, or one run of statements. go/parser accepts
// either, but not a mixture.
type span struct {
	start, end int
	first      token.Token // the keyword of a declaration, or ILLEGAL
}

func split(text string) []span {
	lexemes := scan(text, nil)
	var spans []span
	for start := 0; lexemes[start].token != token.EOF; {
		end := start
		for depth := 0; lexemes[end].token != token.EOF && (depth > 0 || lexemes[end].token != token.SEMICOLON); end++ {
			depth += nesting(lexemes[end].token)
		}
		next := span{lexemes[start].offset, lexemes[end].offset, declarationKeyword(lexemes[start:])}
		if last := len(spans) - 1; last >= 0 && next.first == token.ILLEGAL && spans[last].first == token.ILLEGAL {
			spans[last].end = next.end
		} else {
			spans = append(spans, next)
		}
		start = min(end+1, len(lexemes)-1)
	}
	return spans
}

func declarationKeyword(lexemes []lexeme) token.Token {
	switch first := lexemes[0].token; first {
	case token.PACKAGE, token.IMPORT, token.CONST, token.TYPE, token.VAR:
		return first
	case token.FUNC:
		if lexemes[1].token == token.IDENT || isMethod(lexemes[1:]) {
			return first
		}
	}
	return token.ILLEGAL
}

// isMethod tells "(r T) Name(" from the start of a function literal, "(x T) Result {".
func isMethod(lexemes []lexeme) bool {
	depth := 0
	for i, l := range lexemes {
		if depth += nesting(l.token); depth <= 0 {
			return i+2 < len(lexemes) && lexemes[i+1].token == token.IDENT && lexemes[i+2].token == token.LPAREN
		}
	}
	return false
}

// Unfinished reports whether text stops in the middle of a bracket, a raw
// string, a comment or an expression, so that more lines could complete it.
func Unfinished(text string) bool {
	open := false
	lexemes := scan(text, func(_ token.Position, message string) {
		open = open || message == "raw string literal not terminated" || message == "comment not terminated"
	})
	depth := 0
	for _, l := range lexemes {
		if depth += nesting(l.token); depth < 0 {
			return false
		}
	}
	return open || depth > 0 || len(lexemes) > 1 && lexemes[len(lexemes)-2].token != token.SEMICOLON
}
