package batch

import (
	"encoding/json"
	"errors"
	"fmt"
	"go/scanner"
	"go/token"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"hindcast/kernel/batch/ipynb"
	"hindcast/kernel/cell"
)

type parameter struct{ name, value string }

func parseParameters(pairs []string) (parameters []parameter, err error) {
	for _, pair := range pairs {
		name, value, found := strings.Cut(pair, "=")
		if !found || !token.IsIdentifier(name) {
			return nil, fmt.Errorf("-p takes name=value, not %q", pair)
		}
		if slices.ContainsFunc(parameters, func(p parameter) bool { return p.name == name }) {
			return nil, fmt.Errorf("-p gives %s twice", name)
		}
		parameters = append(parameters, parameter{name, value})
	}
	slices.SortFunc(parameters, func(a, b parameter) int { return strings.Compare(a.name, b.name) })
	return parameters, nil
}

// prepareParameters drops the overrides of an earlier run, and returns the cell
// to override. It does nothing if there are no new parameters.
func (r *runner) prepareParameters() (*ipynb.Cell, error) {
	if len(r.parameters) == 0 {
		return nil, nil
	}
	r.notebook.Cells = slices.DeleteFunc(r.notebook.Cells, func(c *ipynb.Cell) bool { return c.HasTag(injectedTag) })
	var tagged []*ipynb.Cell
	for _, c := range r.notebook.Cells {
		if c.Type == "code" && c.HasTag(parametersTag) {
			tagged = append(tagged, c)
		}
	}
	if len(tagged) != 1 {
		return nil, fmt.Errorf("-p needs one code cell tagged parameters, and there are %d", len(tagged))
	}
	return tagged[0], nil
}

// inject adds a cell that overrides the one at index, which has just declared names.
// Its code holds only literals written here, so no value can become code.
func (r *runner) inject(index int, names []cell.Name) error {
	mentions := countIdentifiers(r.notebook.Cells[index].Source)
	declared := map[string]cell.Name{}
	var offered []string
	for _, name := range names {
		if mentions[name.Name] > 0 && (isConstant(name) || name.Value != nil) {
			declared[name.Name] = name
			offered = append(offered, name.Name)
		}
	}
	lines := []string{"// Parameters given with -p"}
	for _, p := range r.parameters {
		name, ok := declared[p.name]
		if !ok {
			return fmt.Errorf("-p %s: the parameters cell declares no such value; it has: %s", p.name, strings.Join(offered, ", "))
		}
		line, err := override(name, p.value)
		if err != nil {
			return fmt.Errorf("-p %s=%s: %s has type %s, and %w", p.name, p.value, p.name, name.Type, err)
		}
		if mentions[p.name] > 1 {
			warning := fmt.Sprintf("Warning: the parameters cell also uses %s, and did so with its own value. Move that use to a later cell.", p.name)
			fmt.Fprintln(r.log, warning)
			lines = append(lines, "// "+warning)
		}
		lines = append(lines, line)
	}
	r.notebook.Cells = slices.Insert(r.notebook.Cells, index+1, &ipynb.Cell{
		Type: "code", ID: injectedTag, Source: strings.Join(lines, "\n"), Metadata: ipynb.Object{"tags": []any{injectedTag}},
	})
	return nil
}

// countIdentifiers counts the names in source, other than fields and methods after a dot.
func countIdentifiers(source string) map[string]int {
	var tokens scanner.Scanner
	tokens.Init(token.NewFileSet().AddFile("", -1, len(source)), []byte(source), nil, 0)
	counts := map[string]int{}
	for previous := token.ILLEGAL; previous != token.EOF; {
		_, kind, text := tokens.Scan()
		if kind == token.IDENT && previous != token.PERIOD {
			counts[text]++
		}
		previous = kind
	}
	return counts
}

func isConstant(name cell.Name) bool { return strings.HasPrefix(name.Kind, "const") }

// override returns the statement that gives name the value that text spells.
func override(name cell.Name, text string) (string, error) {
	if !isConstant(name) {
		value, err := literal(reflect.TypeOf(name.Value), name.Type, text)
		return name.Name + " = " + value, err
	}
	typeName, untyped := strings.CutPrefix(name.Type, "untyped ")
	example, ok := map[string]any{
		"string": "", "bool": false, "int": 0, "int64": int64(0), "float": 0.0, "float64": 0.0, "time.Duration": time.Second,
	}[typeName]
	if !ok {
		return "", errors.New("-p cannot set such a constant; declare it with var")
	}
	value, err := literal(reflect.TypeOf(example), typeName, text)
	if untyped {
		return "const " + name.Name + " = " + value, err
	}
	return "const " + name.Name + " " + typeName + " = " + value, err
}

// literal parses text as a value of type t, and writes that value as Go.
func literal(t reflect.Type, typeName, text string) (string, error) {
	if t.Kind() == reflect.String {
		return strconv.Quote(text), nil
	}
	text = strings.TrimSpace(text)
	switch zero := reflect.Zero(t); {
	case t == reflect.TypeFor[time.Duration]():
		d, err := time.ParseDuration(text)
		return fmt.Sprintf("%d /* %v */", d, d), unless(err == nil, "a duration such as 10m or 1h30m")
	case t == reflect.TypeFor[time.Time]():
		return timeLiteral(text)
	case t.Kind() == reflect.Bool:
		b, err := strconv.ParseBool(text)
		return strconv.FormatBool(b), unless(err == nil, "true or false")
	case zero.CanInt():
		n, err := strconv.ParseInt(text, 10, t.Bits())
		return strconv.FormatInt(n, 10), unless(err == nil, "a whole number that fits it")
	case zero.CanUint():
		n, err := strconv.ParseUint(text, 10, t.Bits())
		return strconv.FormatUint(n, 10), unless(err == nil, "a whole number that fits it")
	case zero.CanFloat():
		x, err := strconv.ParseFloat(text, t.Bits())
		digits := strconv.FormatFloat(x, 'g', -1, t.Bits())
		if !strings.ContainsAny(digits, ".e") {
			digits += ".0" // or an untyped constant would divide as an integer
		}
		return digits, unless(err == nil && !math.IsNaN(x) && !math.IsInf(x, 0), "a finite number, with a point for decimals")
	case t.Kind() == reflect.Slice && t.Elem().Kind() != reflect.Slice:
		return sliceLiteral(t.Elem(), typeName, text)
	}
	return "", errors.New("-p sets only text, numbers, bools, durations, times and slices of those")
}

func unless(ok bool, needed string) error {
	if ok {
		return nil
	}
	return errors.New("needs " + needed)
}

func timeLiteral(text string) (string, error) {
	for _, layout := range []string{time.DateOnly, time.DateTime, "2006-01-02 15:04", time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			t = t.UTC()
			return fmt.Sprintf("time.Date(%d, %d, %d, %d, %d, %d, %d, time.UTC)",
				t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond()), nil
		}
	}
	return "", unless(false, "a time such as 2011-06-30 or 2011-06-30T12:00:00Z")
}

// sliceLiteral takes a,b,c or a JSON array, whose strings may hold commas.
func sliceLiteral(element reflect.Type, typeName, text string) (_ string, err error) {
	var items []string
	if strings.HasPrefix(text, "[") {
		var raw []json.RawMessage
		if json.Unmarshal([]byte(text), &raw) != nil {
			return "", unless(false, `a list such as a,b or ["a","b"]`)
		}
		for _, message := range raw {
			item := string(message)
			json.Unmarshal(message, &item) // unquotes a string, and leaves a number as it is
			items = append(items, item)
		}
	} else if text != "" {
		for item := range strings.SplitSeq(text, ",") {
			items = append(items, strings.TrimSpace(item))
		}
	}
	for i := range items {
		if items[i], err = literal(element, "", items[i]); err != nil {
			return "", fmt.Errorf("item %d %w", i+1, err)
		}
	}
	return typeName + "{" + strings.Join(items, ", ") + "}", nil
}
