package mathml

import "strings"

// pairs reads a list of tokens, each followed by its symbol.
func pairs(list string) map[string]string {
	table, fields := map[string]string{}, strings.Fields(list)
	for i := 0; i < len(fields); i += 2 {
		table[fields[i]] = fields[i+1]
	}
	return table
}

func set(list string) map[string]bool {
	members := map[string]bool{}
	for member := range strings.FieldsSeq(list) {
		members[member] = true
	}
	return members
}

var letters = pairs(`
	\alpha α \beta β \gamma γ \delta δ \epsilon ϵ \varepsilon ε \zeta ζ \eta η \theta θ \vartheta ϑ \iota ι \kappa κ
	\lambda λ \mu μ \nu ν \xi ξ \pi π \rho ρ \varrho ϱ \sigma σ \tau τ \upsilon υ \phi ϕ \varphi φ \chi χ \psi ψ \omega ω
	\Gamma Γ \Delta Δ \Theta Θ \Lambda Λ \Xi Ξ \Pi Π \Sigma Σ \Upsilon Υ \Phi Φ \Psi Ψ \Omega Ω
	\infty ∞ \partial ∂ \ell ℓ \emptyset ∅ \top ⊤ \degree ° \% % \$ $ \# # \_ _`)

var operators = pairs(`
	- − * ∗ \times × \cdot ⋅ \div ÷ \pm ± \mp ∓ \ast ∗ \star ⋆ \circ ∘ \bullet ∙ \odot ⊙ \otimes ⊗ \oplus ⊕ \nabla ∇
	\le ≤ \leq ≤ \ge ≥ \geq ≥ \lt < \gt > \ne ≠ \neq ≠ \ll ≪ \gg ≫ \approx ≈ \sim ∼ \simeq ≃ \cong ≅ \equiv ≡ \propto ∝
	\lesssim ≲ \gtrsim ≳ \in ∈ \notin ∉ \subset ⊂ \subseteq ⊆ \supset ⊃ \cup ∪ \cap ∩ \setminus ∖ \mid ∣ \perp ⊥
	\parallel ∥ \forall ∀ \exists ∃ \neg ¬ \land ∧ \wedge ∧ \lor ∨ \vee ∨ \colon : \prime ′ \dagger † \angle ∠
	\to → \rightarrow → \leftarrow ← \gets ← \leftrightarrow ↔ \Rightarrow ⇒ \Leftarrow ⇐ \Leftrightarrow ⇔ \implies ⟹
	\iff ⟺ \mapsto ↦ \longrightarrow ⟶ \dots … \ldots … \cdots ⋯ \vdots ⋮ \ddots ⋱
	\sum ∑ \prod ∏ \int ∫ \iint ∬ \oint ∮ \bigcup ⋃ \bigcap ⋂
	\{ { \} } \lbrace { \rbrace } \langle ⟨ \rangle ⟩ \lfloor ⌊ \rfloor ⌋ \lceil ⌈ \rceil ⌉
	\vert | \lvert | \rvert | \| ‖ \Vert ‖ \lVert ‖ \rVert ‖ \& &`)

var accents = pairs(`\hat ˆ \widehat ˆ \tilde ˜ \widetilde ˜ \vec → \dot ˙ \ddot ¨ \check ˇ`)

var functions = set(`\sin \cos \tan \cot \sec \csc \arcsin \arccos \arctan \sinh \cosh \tanh \exp \ln \log \lg
	\det \dim \deg \arg \Pr \max \min \lim \sup \inf`)

// takesLimits holds the tokens whose scripts go under and over them in a displayed formula.
var takesLimits = set(`\sum \prod \bigcup \bigcap \max \min \lim \sup \inf \underbrace \overbrace`)

// spaces are in em. Commands that only adjust sizes count as no space.
var spaces = map[string]float64{
	`\,`: 0.17, `\:`: 0.22, `\;`: 0.28, `\ `: 0.33, "~": 0.33, `\quad`: 1, `\qquad`: 2, `\!`: 0,
	`\displaystyle`: 0, `\textstyle`: 0, `\nonumber`: 0, `\hline`: 0, `\middle`: 0,
	`\big`: 0, `\bigl`: 0, `\bigr`: 0, `\Big`: 0, `\Bigl`: 0, `\Bigr`: 0,
	`\bigg`: 0, `\biggl`: 0, `\biggr`: 0, `\Bigg`: 0, `\Biggl`: 0, `\Biggr`: 0,
}

var environmentFences = map[string][2]string{
	"cases": {"{", ""}, "pmatrix": {"(", ")"}, "bmatrix": {"[", "]"}, "vmatrix": {"|", "|"},
}

// alphabets give where each font starts in Unicode, and the letters that were encoded before it.
var alphabets = map[string]struct {
	capitalA, zero rune
	older          map[rune]rune
}{
	`\mathbf`:     {capitalA: '𝐀', zero: '𝟎'},
	`\boldsymbol`: {capitalA: '𝑨', zero: '𝟎'},
	`\mathsf`:     {capitalA: '𝖠'},
	`\mathtt`:     {capitalA: '𝙰'},
	`\mathbb`:     {'𝔸', '𝟘', map[rune]rune{'C': 'ℂ', 'H': 'ℍ', 'N': 'ℕ', 'P': 'ℙ', 'Q': 'ℚ', 'R': 'ℝ', 'Z': 'ℤ'}},
	`\mathcal`: {'𝒜', 0, map[rune]rune{
		'B': 'ℬ', 'E': 'ℰ', 'F': 'ℱ', 'H': 'ℋ', 'I': 'ℐ', 'L': 'ℒ', 'M': 'ℳ', 'R': 'ℛ', 'e': 'ℯ', 'g': 'ℊ', 'o': 'ℴ',
	}},
}
