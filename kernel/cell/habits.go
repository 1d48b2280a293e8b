package cell

import (
	"regexp"

	"hindcast/kernel/cell/internal/syntax"
)

// habits are slips that come from Python, R or MATLAB. Each has the compiler's
// message, the text at its place, and what to write.
var habits = []struct{ message, text, advice string }{
	{`illegal rune literal|rune literal not terminated`, `'`, `text takes double quotes`},
	{`illegal character`, `#`, `a comment starts with //`},
	{`cannot indirect .*(constant|float64|int\b)|operator \^ not defined`, ``, `a power is math.Pow(x, y)`},
	{`expecting \]`, `,`, `a list is written []float64{1, 2, 3}`},
	{`syntax error`, `in\b`, `a loop is written: for i, v := range values`},
	{`syntax error`, `and\b`, `write &&`},
	{`syntax error`, `or\b`, `write ||`},
	{`expected '==', found '='|missing ',' in argument list`, `=`, `settings go in braces, as in mcp.Sectors{N: 12}`},
	{`\[\]float64\).*(not defined|mismatched)|(not defined|mismatched|cannot convert).*\[\]float64`, ``, `arithmetic takes one number at a time; package floats has it for slices`},
}

// withAdvice returns a problem's message, and what to write if it looks like one of the habits.
func withAdvice(problem syntax.Problem) string {
	if problem.Place.Cell == nil {
		return problem.Message
	}
	text := problem.Place.Cell.Text[problem.Place.Offset:]
	for _, habit := range habits {
		if regexp.MustCompile(habit.message).MatchString(problem.Message) && regexp.MustCompile("^"+habit.text).MatchString(text) {
			return problem.Message + " (" + habit.advice + ")"
		}
	}
	return problem.Message
}
