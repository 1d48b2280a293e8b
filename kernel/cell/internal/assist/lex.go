package assist

import (
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"unicode"
)

// A position is what is still open at the end of a text.
type position struct {
	brackets []bracket // outermost first; the first stands for the cell itself
	// quoted is the string literal that the text ends in, with its opening quote.
	quoted string
	// inert is set inside a comment or a rune literal.
	inert bool
}

type bracket struct {
	opener token.Token
	offset int
	// keyword began the unfinished statement directly inside the bracket, if that needs a particular ending.
	keyword    token.Token
	semicolons int // since the keyword
}

func lex(text string) position {
	p := position{brackets: []bracket{{}}}
	var s scanner.Scanner
	unterminated := -1
	file := token.NewFileSet().AddFile("", -1, len(text))
	s.Init(file, []byte(text), func(at token.Position, message string) {
		if strings.HasSuffix(message, "not terminated") {
			unterminated = at.Offset
		}
	}, scanner.ScanComments)
	for {
		pos, tok, literal := s.Scan()
		offset := file.Offset(pos)
		if tok == token.EOF || tok == token.SEMICOLON && offset == len(text) {
			return p
		}
		rest := text[offset:]
		toEndOfLine := offset == unterminated || strings.HasPrefix(rest, "//")
		if toEndOfLine && (!strings.Contains(rest, "\n") || rest[0] == '`' || strings.HasPrefix(rest, "/*")) {
			if p.inert = tok != token.STRING; !p.inert {
				p.quoted = rest
			}
			return p
		}
		p.advance(tok, literal, offset)
	}
}

func (p *position) advance(tok token.Token, literal string, offset int) {
	inner := &p.brackets[len(p.brackets)-1]
	header := inner.keyword == token.IF || inner.keyword == token.FOR || inner.keyword == token.SWITCH
	switch tok {
	case token.LBRACE, token.LPAREN, token.LBRACK:
		if tok == token.LBRACE && (header || inner.keyword == token.RANGE) {
			inner.keyword = token.ILLEGAL
		}
		p.brackets = append(p.brackets, bracket{opener: tok, offset: offset})
	case token.RBRACE, token.RPAREN, token.RBRACK:
		p.brackets = p.brackets[:max(len(p.brackets)-1, 1)]
	case token.IF, token.FOR, token.SWITCH, token.RANGE, token.CASE, token.GO, token.DEFER, token.IMPORT:
		inner.keyword, inner.semicolons = tok, 0
	case token.COLON:
		inner.keyword = token.ILLEGAL
	case token.SEMICOLON:
		if inner.semicolons++; !header || literal == "\n" {
			inner.keyword = token.ILLEGAL
		}
	}
}

// closers returns text that, after an operand, finishes all that is open.
func (p position) closers() string {
	var text strings.Builder
	for _, b := range slices.Backward(p.brackets) {
		switch b.keyword {
		case token.IF, token.SWITCH:
			text.WriteString(strings.Repeat("; true", max(1-b.semicolons, 0)) + " {}")
		case token.FOR:
			text.WriteString(strings.Repeat(";", max(2-b.semicolons, 0)) + " {}")
		case token.RANGE:
			text.WriteString(" {}")
		case token.CASE:
			text.WriteString(":")
		case token.GO, token.DEFER:
			text.WriteString("()")
		}
		text.WriteString(map[token.Token]string{token.LPAREN: ")", token.LBRACK: "]", token.LBRACE: "}"}[b.opener])
	}
	return text.String()
}

func (p position) inImport() bool { return p.brackets[0].keyword == token.IMPORT }

func inWord(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// wordAround returns the extent of the name or number that touches offset.
func wordAround(text string, offset int) (start, end int) {
	return len(strings.TrimRightFunc(text[:offset], inWord)), len(text) - len(strings.TrimLeftFunc(text[offset:], inWord))
}
