package table

import (
	"fmt"
	"regexp"
	"strings"
)

// LaTeX returns the whole table as a table environment that needs no package.
// The title is its caption, and the warnings and notes stand below the rows.
func (t *Table) LaTeX() string {
	t = t.orEmpty()
	var b strings.Builder
	b.WriteString("\\begin{table}\n\\centering\n")
	if t.Title != "" {
		fmt.Fprintf(&b, "\\caption{%s}\n", escapeLaTeX(oneLine(t.Title)))
	}
	if g := t.format().escaped(escapeLaTeX); len(g.header) > 0 {
		b.WriteString(g.tabular())
	}
	for _, remark := range t.remarks() {
		fmt.Fprintf(&b, "\\par{\\footnotesize %s}\n", escapeLaTeX(remark))
	}
	b.WriteString("\\end{table}\n")
	return b.String()
}

func (g grid) tabular() string {
	var b strings.Builder
	b.WriteString(`\begin{tabular}{`)
	for _, numeric := range g.numeric {
		if numeric {
			b.WriteString("r")
		} else {
			b.WriteString("l")
		}
	}
	b.WriteString("}\n\\hline\n")
	if g.hasHeader() {
		b.WriteString(strings.Join(g.header, " & ") + " \\\\\n\\hline\n")
	}
	for _, row := range g.rows {
		b.WriteString(strings.Join(row, " & ") + " \\\\\n")
	}
	b.WriteString("\\hline\n\\end{tabular}\n")
	return b.String()
}

func escapeLaTeX(text string) string {
	return leadingMinus.ReplaceAllString(latexReplacer.Replace(text), `$$-$$$1`)
}

var leadingMinus = regexp.MustCompile(`^-(\d)`)

var latexReplacer = strings.NewReplacer(
	`\`, `\textbackslash{}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`,
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`,
	// At the start of a row these would be read as options of the \\ before it.
	"[", "{[}", "]", "{]}", "*", "{*}",
	// pdfLaTeX refuses most of these as they are.
	"–", "--", "—", "---", "…", `\ldots{}`, "−", "$-$", "±", `$\pm$`, "×", `$\times$`, "·", `$\cdot$`,
	"°", `$^\circ$`, "²", "$^2$", "³", "$^3$", "≤", `$\leq$`, "≥", `$\geq$`, "≈", `$\approx$`, "≠", `$\neq$`,
	"→", `$\rightarrow$`, "∞", `$\infty$`, "√", `$\surd$`,
	"α", `$\alpha$`, "β", `$\beta$`, "γ", `$\gamma$`, "δ", `$\delta$`, "ε", `$\varepsilon$`, "η", `$\eta$`,
	"θ", `$\theta$`, "κ", `$\kappa$`, "λ", `$\lambda$`, "μ", `$\mu$`, "ν", `$\nu$`, "π", `$\pi$`, "ρ", `$\rho$`,
	"σ", `$\sigma$`, "τ", `$\tau$`, "φ", `$\varphi$`, "χ", `$\chi$`, "ω", `$\omega$`,
	"Γ", `$\Gamma$`, "Δ", `$\Delta$`, "Σ", `$\Sigma$`,
)
