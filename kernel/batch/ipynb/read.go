package ipynb

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Parse reads a notebook. The text is UTF-8, or UTF-16 if a byte-order mark says so.
func Parse(data []byte) (*Notebook, error) {
	root, err := decode(data)
	if err != nil {
		return nil, err
	}
	switch version := root["nbformat"]; version {
	case json.Number("4"):
	case nil:
		return nil, errors.New(`it is JSON, but has no "nbformat"`)
	default:
		spelt, _ := json.Marshal(version)
		return nil, fmt.Errorf(`its nbformat is %s, not the number 4; "jupyter nbconvert --to notebook" converts older ones`, spelt)
	}
	cells, ok := root["cells"].([]any)
	if !ok {
		return nil, errors.New(`it has no list of "cells"`)
	}
	n := &Notebook{original: root}
	if n.Metadata, err = metadata(root); err != nil {
		return nil, err
	}
	for i, value := range cells {
		cell, err := parseCell(value)
		if err != nil {
			return nil, fmt.Errorf("cell %d: %w", i+1, err)
		}
		n.Cells = append(n.Cells, cell)
	}
	return n, nil
}

func decode(data []byte) (Object, error) {
	data, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	lineAt := func(offset int) int { return 1 + bytes.Count(data[:min(offset, len(data))], []byte("\n")) }
	for at := 0; at < len(data); {
		r, size := utf8.DecodeRune(data[at:])
		if r == utf8.RuneError && size == 1 {
			return nil, fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", lineAt(at))
		}
		at += size
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var value any
	err := decoder.Decode(&value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, fmt.Errorf("line %d is not JSON: %w", lineAt(int(syntax.Offset)), err)
	}
	if err != nil {
		return nil, errors.New("it is empty or cut short")
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, fmt.Errorf("there is text after its end, near line %d", lineAt(int(decoder.InputOffset())))
	}
	root, ok := value.(Object)
	if !ok {
		return nil, errors.New("it is not a JSON object")
	}
	return root, nil
}

func metadata(owner Object) (Object, error) {
	switch value := owner["metadata"].(type) {
	case nil:
		return Object{}, nil
	case Object:
		return value, nil
	}
	return nil, errors.New(`its "metadata" is not an object`)
}

func parseCell(value any) (*Cell, error) {
	fields, _ := value.(Object)
	c := &Cell{original: fields}
	c.ID, _ = fields["id"].(string)
	c.Type, _ = fields["cell_type"].(string)
	if c.Type != "code" && c.Type != "markdown" && c.Type != "raw" {
		return nil, fmt.Errorf(`its "cell_type" is %q, not code, markdown or raw`, c.Type)
	}
	var ok bool
	if c.Source, ok = joinLines(fields["source"]); !ok {
		return nil, errors.New(`its "source" is not text`)
	}
	if number, ok := fields["execution_count"].(json.Number); ok {
		count, _ := number.Int64()
		c.Count = int(count)
	}
	outputs, _ := fields["outputs"].([]any)
	for _, output := range outputs {
		c.Outputs = append(c.Outputs, parseOutput(output))
	}
	var err error
	c.Metadata, err = metadata(fields)
	return c, err
}

// parseOutput is lenient: a run replaces the outputs, and verifying reports odd ones as different.
func parseOutput(value any) (o Output) {
	fields, _ := value.(Object)
	o.Type, _ = fields["output_type"].(string)
	switch o.Type {
	case "stream":
		o.Name, _ = fields["name"].(string)
		o.Text, _ = joinLines(fields["text"])
	case "error":
		o.Name, _ = fields["ename"].(string)
		o.Text, _ = fields["evalue"].(string)
		lines, _ := fields["traceback"].([]any)
		for _, line := range lines {
			o.Traceback = append(o.Traceback, fmt.Sprint(line))
		}
	default:
		data, _ := fields["data"].(Object)
		o.Data = joinData(data)
		o.Metadata, _ = fields["metadata"].(Object)
	}
	return o
}

func joinData(data Object) Object {
	joined := Object{}
	for mime, value := range data {
		if text, ok := joinLines(value); ok && !isJSONType(mime) {
			value = text
		}
		joined[mime] = value
	}
	return joined
}

// joinLines reads nbformat's multiline string: one string, or a list of them.
func joinLines(value any) (text string, ok bool) {
	lines, isList := value.([]any)
	if !isList {
		text, ok = value.(string)
		return text, ok
	}
	var joined strings.Builder
	for _, line := range lines {
		if text, ok = line.(string); !ok {
			return "", false
		}
		joined.WriteString(text)
	}
	return joined.String(), true
}
