// Package ipynb reads and writes notebooks in nbformat 4, and keeps whatever it
// does not understand.
package ipynb

import (
	"slices"
	"strings"
)

// Object is a JSON object. Numbers that were read are json.Number, so they keep their digits.
type Object = map[string]any

// Notebook is the content of an .ipynb file.
type Notebook struct {
	Metadata Object  // never nil after Parse
	Cells    []*Cell // in order

	original Object
}

// Cell is one cell of any type.
type Cell struct {
	Type     string   // "code", "markdown" or "raw"
	ID       string   // Marshal makes one up if it is empty, invalid or taken
	Source   string   // the text
	Metadata Object   // holds the tags
	Count    int      // the execution count; 0 if the cell has not run
	Outputs  []Output // of a code cell

	original Object
}

// Output is one stored output of a code cell.
type Output struct {
	Type           string   // "stream", "display_data", "execute_result" or "error"
	Name           string   // the stream's name, or the error's
	Text           string   // the stream's text, or the error's message
	Data, Metadata Object   // by MIME type; text is one string
	Traceback      []string // of an error
}

// HasTag reports whether the cell's metadata lists tag.
func (c *Cell) HasTag(tag string) bool {
	tags, _ := c.Metadata["tags"].([]any)
	return slices.ContainsFunc(tags, func(other any) bool { return other == tag })
}

// Attachment returns the MIME bundle that Markdown refers to as "attachment:name", or nil.
func (c *Cell) Attachment(name string) Object {
	attachments, _ := c.original["attachments"].(Object)
	data, _ := attachments[name].(Object)
	return joinData(data)
}

// Append adds an output, as part of the last one if both are text of one stream.
func Append(outputs []Output, next Output) []Output {
	if last := len(outputs) - 1; last >= 0 && next.Type == "stream" && outputs[last].Type == "stream" && outputs[last].Name == next.Name {
		outputs[last].Text += next.Text
		return outputs
	}
	return append(outputs, next)
}

func isJSONType(mime string) bool {
	return mime == "application/json" || strings.HasSuffix(mime, "+json")
}
