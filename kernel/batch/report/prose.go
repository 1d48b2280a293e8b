package report

import (
	"context"
	"encoding/base64"
	"fmt"
	"html"
	"maps"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/microcosm-cc/bluemonday"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	markdownhtml "github.com/yuin/goldmark/renderer/html"

	"hindcast/kernel/batch/ipynb"
	"hindcast/kernel/batch/mathml"
	"hindcast/mcp/metio/provenance"
)

const maxPictureBytes = 32 << 20

// prose renders Markdown as JupyterLab does: with tables, formulas and harmless HTML.
type prose struct {
	folder   string
	markdown goldmark.Markdown
	policy   *bluemonday.Policy
}

func newProse(folder string) *prose {
	policy := bluemonday.UGCPolicy()
	policy.AllowURLSchemes("attachment", "data")
	policy.AllowAttrs("class").Matching(regexp.MustCompile(`^language-go$`)).OnElements("code")
	policy.AllowAttrs("type", "checked", "disabled").OnElements("input")
	policy.AllowElements("kbd")
	policy.AllowStyles("text-align", "color").Globally()
	return &prose{folder: folder, policy: policy, markdown: goldmark.New(
		goldmark.WithExtensions(extension.GFM),
		goldmark.WithParserOptions(parser.WithAutoHeadingID()),
		goldmark.WithRendererOptions(markdownhtml.WithUnsafe()), // the policy cleans it
	)}
}

// Formulas are lifted out before Markdown can read their underscores and asterisks, and
// leave a numbered mark in private-use characters. Code and \$ are matched only to be passed over.
var (
	formulaOrCode = regexp.MustCompile("(?s)```.*?```|~~~.*?~~~|``.*?``|`[^`]*`" + `|\\\$` +
		`|\$\$.+?\$\$|\\begin\{(?:equation|align|gather|eqnarray)\*?\}.*?\\end\{(?:equation|align|gather|eqnarray)\*?\}` +
		`|\$[^\s$](?:(?:[^$\n\x60]|\n[^$\n\x60])*?[^\s$\\\x60])?\$`)
	mark       = regexp.MustCompile(`\x{E000}\d+\x{E001}`)
	markOrCode = regexp.MustCompile(`(?s)<code.*?</code>|<[^>]*>|` + mark.String())
	goBlock    = regexp.MustCompile(`(?s)<code class="language-go">(.*?)</code>`)
	picture    = regexp.MustCompile(`<img[^>]* src="([^"]*)"[^>]*>`)
)

func (p *prose) render(source string, cell *ipynb.Cell) string {
	formulas := map[string]string{}
	source = formulaOrCode.ReplaceAllStringFunc(source, func(match string) string {
		if match[0] == '`' || match[0] == '~' || match == `\$` {
			return match
		}
		key := "\uE000" + strconv.Itoa(len(formulas)) + "\uE001"
		formulas[key] = match
		return key
	})
	var rendered strings.Builder
	p.markdown.Convert([]byte(source), &rendered) // only the writer could fail
	out := markOrCode.ReplaceAllStringFunc(p.policy.Sanitize(rendered.String()), func(match string) string {
		if formula, ok := formulas[match]; ok {
			isInline := strings.HasPrefix(formula, "$") && !strings.HasPrefix(formula, "$$")
			return mathml.Convert(strings.Trim(formula, "$"), !isInline)
		}
		return mark.ReplaceAllStringFunc(match, func(key string) string { return html.EscapeString(formulas[key]) })
	})
	out = goBlock.ReplaceAllStringFunc(out, func(block string) string {
		return "<code>" + highlight(html.UnescapeString(goBlock.FindStringSubmatch(block)[1])) + "</code>"
	})
	return picture.ReplaceAllStringFunc(out, func(tag string) string {
		address := picture.FindStringSubmatch(tag)[1]
		if embedded, ok := p.embed(html.UnescapeString(address), cell); ok {
			return strings.Replace(tag, ` src="`+address, ` src="`+html.EscapeString(embedded), 1)
		}
		return fmt.Sprintf(`<a href="%s">[picture not embedded: %[1]s]</a>`, address)
	})
}

// embed returns the data URL of an attached or local picture. It fetches nothing.
func (p *prose) embed(address string, cell *ipynb.Cell) (string, bool) {
	if strings.HasPrefix(address, "data:") {
		return address, true
	}
	path, err := url.PathUnescape(address)
	if name, attached := strings.CutPrefix(path, "attachment:"); attached {
		forms := cell.Attachment(name)
		for _, mime := range slices.Sorted(maps.Keys(forms)) {
			if content, ok := forms[mime].(string); ok && strings.HasPrefix(mime, "image/") {
				return dataURL(mime, content), true
			}
		}
	}
	if err != nil || strings.Contains(path, ":") {
		return "", false
	}
	data, err := provenance.ReadFile(context.Background(), filepath.Join(p.folder, path), maxPictureBytes)
	mime := http.DetectContentType(data)
	if strings.EqualFold(filepath.Ext(path), ".svg") {
		mime = "image/svg+xml"
	}
	return dataURL(mime, base64.StdEncoding.EncodeToString(data)), err == nil && strings.HasPrefix(mime, "image/")
}
