// Package mathml turns the TeX of a notebook's formulas into MathML, which browsers
// draw with no script and no download. It knows the commands in ordinary use, and
// shows any other as it was typed.
package mathml

import (
	"fmt"
	"html"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxDepth = 100

// Convert returns a math element: a block of its own if display is set, or else inline.
func Convert(tex string, display bool) string {
	p := parser{rest: tex}
	var body strings.Builder
	for p.peek() != "" {
		body.WriteString(p.rows("", ""))
		body.WriteString(unknown(p.take())) // an unmatched closer, if any
	}
	mode := "inline"
	if display {
		mode = "block"
	}
	return fmt.Sprintf(`<math display="%s" alttext="%s">%s</math>`, mode, html.EscapeString(tex), element("mrow", body.String()))
}

type parser struct {
	rest  string
	font  string // such as `\mathbf`, within its argument
	depth int
}

var (
	tokenPattern  = regexp.MustCompile(`(?s)^(\\[a-zA-Z]+|\\.|.)`)
	numberPattern = regexp.MustCompile(`^\d+((\.|\{,\})\d+)*`)
	rowGap        = regexp.MustCompile(`^\[[\d.]+[a-z]{2}\]`)
)

// peek returns the next command or character, or "" at the end.
func (p *parser) peek() string {
	p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
	return tokenPattern.FindString(p.rest)
}

func (p *parser) take() string {
	token := p.peek()
	p.rest = p.rest[len(token):]
	return token
}

func (p *parser) skip(token string) bool { return p.peek() == token && p.take() != "" }

// rows reads cells parted by & and \\. Columns take the classes in turn, unless there is just one cell.
func (p *parser) rows(attributes string, classes ...string) string {
	var table, row strings.Builder
	for column := 0; ; column++ {
		content := p.sequence("")
		separator := p.peek()
		isLast := separator != "&" && separator != `\\`
		if isLast && table.Len() == 0 && column == 0 {
			return content
		}
		fmt.Fprintf(&row, `<mtd class="%s">%s</mtd>`, classes[column%len(classes)], content)
		if separator != "&" {
			table.WriteString(element("mtr", row.String()))
			row.Reset()
			column = -1
		}
		if isLast {
			return "<mtable" + attributes + ">" + table.String() + "</mtable>"
		}
		p.take()
		p.rest = p.rest[len(rowGap.FindString(p.rest)):]
	}
}

// sequence reads up to a closer, or up to stop.
func (p *parser) sequence(stop string) string {
	var out strings.Builder
	for {
		switch p.peek() {
		case "", "}", "&", `\\`, `\right`, `\end`, stop:
			return out.String()
		}
		out.WriteString(p.scripted())
	}
}

// scripted reads an atom with its subscript, superscript and primes.
func (p *parser) scripted() string {
	token := p.peek()
	base, under, over := "<mrow></mrow>", "", ""
	if digits := numberPattern.FindString(p.rest); digits != "" {
		p.rest = p.rest[len(digits):]
		base = element("mn", p.styled(strings.ReplaceAll(digits, "{,}", ",")))
	} else if token != "_" && token != "^" {
		base = p.atom()
	}
	for more := true; more; {
		switch {
		case p.skip("_"):
			under += p.atom()
		case p.skip("^"):
			over += p.atom()
		case p.skip("'"):
			over += "<mo>′</mo>"
		default:
			more = p.skip(`\limits`) || p.skip(`\nolimits`)
		}
	}
	tags := [3]string{"msub", "msup", "msubsup"}
	if takesLimits[token] {
		tags = [3]string{"munder", "mover", "munderover"}
	}
	switch {
	case under != "" && over != "":
		base = element(tags[2], base+element("mrow", under)+element("mrow", over))
	case under != "":
		base = element(tags[0], base+element("mrow", under))
	case over != "":
		base = element(tags[1], base+element("mrow", over))
	}
	if functions[token] || token == `\operatorname` {
		base = space(0.1) + base
		if p.peek() != "(" && p.peek() != `\left` {
			base += space(0.17)
		}
	}
	return base
}

// atom reads a symbol, a group, or a command with its arguments, and returns one element.
func (p *parser) atom() string {
	token := p.take()
	if p.depth++; p.depth > maxDepth {
		token, p.rest = token+p.rest, ""
		return unknown(token)
	}
	defer func() { p.depth-- }()
	if token == "{" {
		defer p.skip("}")
		return element("mrow", p.sequence(""))
	}
	if content, ok := p.command(token); ok {
		return content
	}
	first, _ := utf8.DecodeRuneInString(token)
	switch {
	case token == "":
		return "<mrow></mrow>"
	case letters[token] != "":
		return p.identifier(letters[token])
	case unicode.IsLetter(first):
		return p.identifier(token)
	case unicode.IsDigit(first):
		return element("mn", p.styled(token))
	case operators[token] != "":
		return operator(operators[token], `stretchy="false"`)
	case first == '\\':
		return unknown(token)
	}
	return operator(token, `stretchy="false"`)
}

func (p *parser) identifier(letter string) string {
	first, _ := utf8.DecodeRuneInString(letter)
	if p.font == `\mathrm` || unicode.Is(unicode.Greek, first) && unicode.IsUpper(first) {
		return `<mi mathvariant="normal">` + letter + "</mi>"
	}
	return element("mi", p.styled(letter))
}

// braced returns a command's argument unparsed.
func (p *parser) braced() string {
	if !p.skip("{") {
		return p.take()
	}
	depth := 1
	for i := 0; i < len(p.rest); i++ {
		switch p.rest[i] {
		case '\\':
			i++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				text := p.rest[:i]
				p.rest = p.rest[i+1:]
				return text
			}
		}
	}
	text := p.rest
	p.rest = ""
	return text
}

func element(tag, content string) string { return "<" + tag + ">" + content + "</" + tag + ">" }

func operator(symbol, attributes string) string {
	if symbol == "/" || symbol == "|" || symbol == "‖" || symbol == "." {
		attributes += ` lspace="0" rspace="0"`
	}
	return "<mo " + attributes + ">" + html.EscapeString(symbol) + "</mo>"
}

func space(em float64) string { return fmt.Sprintf(`<mspace width="%gem"></mspace>`, max(em, 0)) }

func unknown(token string) string {
	if token == "" {
		return ""
	}
	return `<mtext class="tex">` + html.EscapeString(token) + "</mtext>"
}
