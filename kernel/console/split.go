package console

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"regexp"
	"strings"
	"unicode"

	"hindcast/kernel/cell"
)

// step is a magic, or the Go between two magics.
type step struct {
	magic    string // "%who", "!", "?" and so on; empty for Go
	argument string // the rest of a magic's line

	source     string // of the whole cell
	start, end int    // the step's place in source
}

// padded returns a Go step with blanks before it, so that its lines and columns are the cell's.
func (s step) padded() string {
	before := s.source[:s.start]
	column := len(before) - strings.LastIndexByte(before, '\n') - 1
	return strings.Repeat("\n", strings.Count(before, "\n")) + strings.Repeat(" ", column) + s.source[s.start:s.end]
}

func (s step) failure(name, kind string, err error) error {
	line := 1 + strings.Count(s.source[:s.start], "\n")
	return &cell.Error{Kind: kind, Message: fmt.Sprintf("%s:%d: %v", name, line, err)}
}

var (
	percentMagic   = regexp.MustCompile(`^%%?\pL*`)
	trailingHelp   = regexp.MustCompile(`^[\pL_][\pL\d_.]*\?\??$`)
	opensCall      = regexp.MustCompile(`^![\pL_][\pL\d_.]*\(`) // a negated call that goes on below
	mightHaveMagic = regexp.MustCompile(`(?m)^[ \t]*[%!?]|\?\s*$`)
)

// split cuts a cell into steps. A magic stands at the start of a line where a
// top-level statement could start, so never in a string, a comment, brackets or
// a continued expression. isBool says whether an earlier cell declared a bool.
func split(source string, isBool func(name string) bool) []step {
	if !mightHaveMagic.MatchString(source) {
		return []step{{source: source, end: len(source)}}
	}
	s := splitter{source: source, bytes: []byte(source), isBool: isBool, mentioned: map[string]bool{}}
	for at, oneLine := 0, false; at < len(source); {
		at, oneLine = s.next(at, oneLine)
	}
	return s.steps
}

type splitter struct {
	source    string
	bytes     []byte
	isBool    func(string) bool
	mentioned map[string]bool // the identifiers in the cell's Go so far
	steps     []step
}

// next takes the Go from start on and the magic that ends it, and returns where to go
// on. After "%time code", oneLine ends the Go with the statements begun on that line.
func (s *splitter) next(start int, oneLine bool) (resume int, nextOneLine bool) {
	file := token.NewFileSet().AddFile("", -1, len(s.source)-start)
	var tokens scanner.Scanner
	tokens.Init(file, s.bytes[start:], nil, 0)
	depth, between, hasGo := 0, true, false
	takeGo := func(end int) {
		if hasGo {
			s.steps = append(s.steps, step{source: s.source, start: start, end: end})
		}
	}
	for {
		position, kind, literal := tokens.Scan()
		if kind == token.EOF {
			takeGo(len(s.source))
			return len(s.source), false
		}
		at := start + file.Offset(position)
		if between && depth == 0 && s.startsLine(start, at) {
			if magic, ok := s.magicAt(at); ok {
				takeGo(at)
				s.steps = append(s.steps, magic)
				if magic.magic == "%time" {
					return magic.end, magic.argument != ""
				}
				return magic.end + len("\n"), false
			}
			if oneLine && hasGo {
				takeGo(at)
				return at, false
			}
		}
		switch kind {
		case token.LPAREN, token.LBRACK, token.LBRACE:
			depth++
		case token.RPAREN, token.RBRACK, token.RBRACE:
			depth--
		case token.IDENT:
			s.mentioned[literal] = true
		}
		between, hasGo = kind == token.SEMICOLON, true
	}
}

func (s *splitter) startsLine(start, at int) bool {
	before := strings.TrimRight(s.source[start:at], " \t")
	return before == "" || strings.HasSuffix(before, "\n")
}

func (s *splitter) magicAt(at int) (step, bool) {
	line, _, _ := strings.Cut(s.source[at:], "\n")
	found := step{source: s.source, start: at, end: at + len(line)}
	line = strings.TrimRightFunc(line, unicode.IsSpace)
	switch {
	case strings.HasPrefix(line, "%"):
		found.magic = percentMagic.FindString(line)
		found.argument = strings.TrimSpace(line[len(found.magic):])
		if found.magic == "%time" || found.magic == "%%time" {
			found.end = at + len(found.magic)
			if found.magic == "%%time" || strings.HasPrefix(found.argument, "//") {
				found.magic, found.argument = "%time", ""
			}
		}
	case strings.HasPrefix(line, "?") || trailingHelp.MatchString(line):
		found.magic, found.argument = "?", strings.Trim(line, "? \t")
	case strings.HasPrefix(line, "!") && !s.isNegation(line):
		found.magic, found.argument = "!", strings.TrimSpace(line[1:])
	}
	return found, found.magic != ""
}

// isNegation tells Go's "!done" and "!math.IsNaN(x)" from the shell's "!pwd" and "!ls -l".
func (s *splitter) isNegation(line string) bool {
	if strings.HasPrefix(line, "! ") {
		return false
	}
	expression, err := parser.ParseExpr(line)
	if err != nil {
		return opensCall.MatchString(line)
	}
	for {
		switch e := expression.(type) {
		case *ast.BinaryExpr:
			if e.Op != token.LAND && e.Op != token.LOR && e.Op != token.EQL && e.Op != token.NEQ {
				return false
			}
			expression = e.X
		case *ast.UnaryExpr:
			expression = e.X
		case *ast.Ident:
			return s.isBool(e.Name) || s.mentioned[e.Name] && e.Name != "true" && e.Name != "false"
		case *ast.SelectorExpr, *ast.CallExpr, *ast.IndexExpr, *ast.ParenExpr, *ast.StarExpr:
			return true
		default:
			return false
		}
	}
}
