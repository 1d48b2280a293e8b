package mathml

import (
	"cmp"
	"html"
	"strings"
)

// plainText undoes TeX's escapes, and keeps the spaces that MathML would trim.
var plainText = strings.NewReplacer(" ", "\u00a0", "~", "\u00a0", `\ `, "\u00a0", `\,`, "\u2009", `\%`, "%", `\_`, "_", `\&`, "&", `\#`, "#", `\$`, "$")

// command reads the arguments of a token that is more than a symbol.
func (p *parser) command(token string) (content string, ok bool) {
	if width, ok := spaces[token]; ok {
		return space(width), true
	}
	if mark, ok := accents[token]; ok {
		return `<mover accent="true">` + p.atom() + operator(mark, `stretchy="false"`) + "</mover>", true
	}
	if functions[token] {
		return name(token, token[1:]), true
	}
	switch token {
	case `\frac`, `\dfrac`, `\tfrac`, `\cfrac`:
		return element("mfrac", p.atom()+p.atom()), true
	case `\binom`:
		return fenced("(", `<mfrac linethickness="0">`+p.atom()+p.atom()+"</mfrac>", ")"), true
	case `\sqrt`:
		if !p.skip("[") {
			return element("msqrt", p.atom()), true
		}
		degree := element("mrow", p.sequence("]"))
		p.skip("]")
		return element("mroot", p.atom()+degree), true
	case `\bar`, `\overline`, `\underline`, `\boxed`: // a border stretches without a maths font
		return `<mrow class="` + token[1:] + `">` + p.atom() + "</mrow>", true
	case `\overbrace`:
		return element("mover", p.atom()+"<mo>⏞</mo>"), true
	case `\underbrace`:
		return element("munder", p.atom()+"<mo>⏟</mo>"), true
	case `\overset`, `\stackrel`, `\underset`:
		script, tag := p.atom(), "mover"
		if token == `\underset` {
			tag = "munder"
		}
		return element(tag, p.atom()+script), true
	case `\text`, `\textrm`, `\textit`, `\textbf`, `\texttt`, `\mbox`:
		return element("mtext", html.EscapeString(plainText.Replace(p.braced()))), true
	case `\tag`:
		return element("mrow", space(2)+element("mtext", "("+html.EscapeString(p.braced())+")")), true
	case `\label`:
		p.braced()
		return space(0), true
	case `\operatorname`:
		p.skip("*")
		return name(token, plainText.Replace(p.braced())), true
	case `\bmod`, `\mod`:
		return operator("mod", `lspace="0.3em" rspace="0.3em"`), true
	case `\mathrm`, `\mathbf`, `\boldsymbol`, `\mathbb`, `\mathcal`, `\mathit`, `\mathsf`, `\mathtt`:
		outer := p.font
		defer func() { p.font = outer }()
		p.font = token
		return p.atom(), true
	case `\rm`:
		outer := p.font
		defer func() { p.font = outer }()
		p.font = `\mathrm`
		return element("mrow", p.sequence("")), true
	case `\left`:
		opener, inside, closer := p.delimiter(), p.sequence(""), ""
		if p.skip(`\right`) {
			closer = p.delimiter()
		}
		return fenced(opener, inside, closer), true
	case `\begin`:
		return p.environment(strings.TrimSuffix(p.braced(), "*")), true
	}
	return "", false
}

func name(token, text string) string {
	if takesLimits[token] {
		return operator(text, `movablelimits="true" lspace="0" rspace="0"`)
	}
	return `<mi mathvariant="normal">` + html.EscapeString(text) + "</mi>"
}

func (p *parser) delimiter() string {
	token := p.take()
	if token == "." {
		return ""
	}
	return cmp.Or(operators[token], token)
}

func fenced(opener, inside, closer string) string {
	fence := func(symbol string) string {
		if symbol == "" {
			return ""
		}
		return operator(symbol, `stretchy="true"`)
	}
	return element("mrow", fence(opener)+inside+fence(closer))
}

func (p *parser) environment(kind string) string {
	attributes, classes := "", []string{"centre"}
	switch kind {
	case "aligned", "align", "split", "eqnarray":
		attributes, classes = ` displaystyle="true"`, []string{"before", "after"}
	case "cases":
		classes = []string{"left"}
	case "array":
		p.braced() // the columns' alignments
	}
	body := p.rows(attributes, classes...)
	if p.skip(`\end`) {
		p.braced()
	}
	fences := environmentFences[kind]
	return fenced(fences[0], body, fences[1])
}

// styled maps letters to Unicode's mathematical alphabets, the only fonts that MathML Core has.
func (p *parser) styled(text string) string {
	alphabet, ok := alphabets[p.font]
	if !ok {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch older, ok := alphabet.older[r]; {
		case ok:
			return older
		case 'A' <= r && r <= 'Z':
			return alphabet.capitalA + r - 'A'
		case 'a' <= r && r <= 'z':
			return alphabet.capitalA + 26 + r - 'a'
		case '0' <= r && r <= '9' && alphabet.zero != 0:
			return alphabet.zero + r - '0'
		}
		return r
	}, text)
}
