package report

import (
	"fmt"
	"go/scanner"
	"go/token"
	"html"
	"strings"
)

// highlight returns Go as HTML, with its keywords, literals and comments marked.
func highlight(source string) string {
	source = strings.ReplaceAll(source, "\r", "") // the scanner drops them from its literals
	file := token.NewFileSet().AddFile("", -1, len(source))
	var tokens scanner.Scanner
	tokens.Init(file, []byte(source), nil, scanner.ScanComments)
	var out strings.Builder
	done := 0
	for {
		position, kind, text := tokens.Scan()
		if kind == token.EOF {
			return out.String() + html.EscapeString(source[done:])
		}
		if class := classOf(kind); class != "" {
			start := file.Offset(position)
			fmt.Fprintf(&out, `%s<span class="%s">%s</span>`, html.EscapeString(source[done:start]), class, html.EscapeString(text))
			done = start + len(text)
		}
	}
}

func classOf(kind token.Token) string {
	switch {
	case kind.IsKeyword():
		return "keyword"
	case kind == token.COMMENT:
		return "comment"
	case kind == token.STRING || kind == token.CHAR:
		return "string"
	case kind == token.INT || kind == token.FLOAT || kind == token.IMAG:
		return "number"
	}
	return ""
}
