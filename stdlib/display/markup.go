package display

import "strings"

// Markdown is text that is shown formatted, with formulas between dollar signs.
// End a cell with display.Markdown("**bold**"), or pass it to Show.
type Markdown string

// HTML is a fragment of a page that is shown as it is, unescaped.
type HTML string

// LaTeX is a formula, such as `\bar u = c\,\Gamma(1+1/k)`. Without delimiters
// or an environment of its own, it is set on a line by itself.
type LaTeX string

// SVG is the text of a vector drawing.
type SVG string

// MIME returns the media type and the content that Jupyter is sent.
func (m Markdown) MIME() (mediaType, content string) { return "text/markdown", string(m) }

// MIME returns the media type and the content that Jupyter is sent.
func (h HTML) MIME() (mediaType, content string) { return "text/html", string(h) }

// MIME returns the media type and the content that Jupyter is sent.
func (s SVG) MIME() (mediaType, content string) { return "image/svg+xml", string(s) }

// MIME returns the media type and the content that Jupyter is sent.
func (l LaTeX) MIME() (mediaType, content string) {
	content = strings.TrimSpace(string(l))
	unescaped := strings.NewReplacer(`\\`, "", `\$`, "").Replace(content)
	delimited := strings.Contains(unescaped, "$") || strings.Contains(unescaped, `\(`) || strings.Contains(unescaped, `\[`)
	if !delimited && !strings.HasPrefix(content, `\begin`) {
		content = "$$" + content + "$$"
	}
	return "text/latex", content
}
