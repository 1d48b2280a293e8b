package mathml

import (
	"encoding/xml"
	"regexp"
	"strings"
	"testing"
)

var noise = regexp.MustCompile(`</?(math|mrow|mspace)[^>]*>| [a-z]+="[^"]*"`)

var formulas = map[string]string{
	`x_i^2`:                          `<msubsup><mi>x</mi><mi>i</mi><mn>2</mn></msubsup>`,
	`x^23`:                           `<msup><mi>x</mi><mn>2</mn></msup><mn>3</mn>`,
	`\frac{\sigma_y}{1.5}`:           `<mfrac><msub><mi>σ</mi><mi>y</mi></msub><mn>1.5</mn></mfrac>`,
	`\tfrac12\rho`:                   `<mfrac><mn>1</mn><mn>2</mn></mfrac><mi>ρ</mi>`,
	`\sum_{i=1}^n`:                   `<munderover><mo>∑</mo><mi>i</mi><mo>=</mo><mn>1</mn><mi>n</mi></munderover>`,
	`\sqrt[3]{a}-\sqrt b`:            `<mroot><mi>a</mi><mn>3</mn></mroot><mo>−</mo><msqrt><mi>b</mi></msqrt>`,
	`\hat y<\text{a <b>}`:            "<mover><mi>y</mi><mo>ˆ</mo></mover><mo>&lt;</mo><mtext>a\u00a0&lt;b&gt;</mtext>",
	`\left.\ln x\right\|`:            `<mi>ln</mi><mi>x</mi><mo>‖</mo>`,
	`\mathbf{w}\in\mathbb R`:         `<mi>𝐰</mi><mo>∈</mo><mi>ℝ</mi>`,
	`\nonesuch{a}}`:                  `<mtext>\nonesuch</mtext><mi>a</mi><mtext>}</mtext>`,
	`\begin{cases}a&b\\c\end{cases}`: `<mo>{</mo><mtable><mtr><mtd><mi>a</mi></mtd><mtd><mi>b</mi></mtd></mtr><mtr><mtd><mi>c</mi></mtd></mtr></mtable>`,
}

func TestConvert(t *testing.T) {
	for tex, want := range formulas {
		if got := noise.ReplaceAllString(Convert(tex, false), ""); got != want {
			t.Errorf("%s:\n got %s\nwant %s", tex, got, want)
		}
	}
}

func FuzzConvertIsWellFormed(f *testing.F) {
	for tex := range formulas {
		f.Add(tex)
	}
	f.Add(strings.Repeat(`\frac{`, 5000))
	f.Add(`\left<script>\`)
	f.Fuzz(func(t *testing.T, tex string) {
		tex = strings.Map(func(r rune) rune { return min(max(r, ' '), 0xD7FF) }, tex) // what XML allows
		got := Convert(tex, true)
		if err := xml.Unmarshal([]byte(got), new(struct{})); err != nil {
			t.Errorf("%v in %s", err, got)
		}
	})
}
