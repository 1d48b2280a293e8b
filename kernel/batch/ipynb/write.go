package ipynb

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"strings"
)

// minorWithIDs is the first minor version of nbformat 4 whose cells have ids.
const minorWithIDs = 5

// Marshal returns the notebook in the layout that Jupyter saves, so that a diff shows only real changes.
func (n *Notebook) Marshal() ([]byte, error) {
	root := merged(n.original, Object{"nbformat": 4, "metadata": merged(n.Metadata)})
	number, _ := root["nbformat_minor"].(json.Number)
	minor, _ := number.Int64()
	root["nbformat_minor"] = max(minor, minorWithIDs)
	cells := []Object{}
	for i, id := range n.uniqueIDs() {
		cells = append(cells, n.Cells[i].fields(id))
	}
	root["cells"] = cells

	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	err := encoder.Encode(root)
	return out.Bytes(), err
}

var validID = regexp.MustCompile(`^[a-zA-Z0-9_-]{1,64}$`)

func (n *Notebook) uniqueIDs() []string {
	ids, taken := make([]string, len(n.Cells)), map[string]bool{}
	for i, cell := range n.Cells {
		if validID.MatchString(cell.ID) && !taken[cell.ID] {
			ids[i], taken[cell.ID] = cell.ID, true
		}
	}
	for i := range ids {
		for number := i + 1; ids[i] == ""; number++ {
			if id := fmt.Sprint("cell-", number); !taken[id] {
				ids[i], taken[id] = id, true
			}
		}
	}
	return ids
}

func (c *Cell) fields(id string) Object {
	fields := merged(c.original, Object{"cell_type": c.Type, "id": id, "metadata": merged(c.Metadata), "source": splitLines(c.Source)})
	if c.Type != "code" {
		return fields
	}
	var count any
	if c.Count > 0 {
		count = c.Count
	}
	outputs := []Object{}
	for _, output := range c.Outputs {
		outputs = append(outputs, output.fields(count))
	}
	return merged(fields, Object{"execution_count": count, "outputs": outputs})
}

func (o Output) fields(count any) Object {
	switch o.Type {
	case "stream":
		return Object{"output_type": o.Type, "name": o.Name, "text": splitLines(o.Text)}
	case "error":
		return Object{"output_type": o.Type, "ename": o.Name, "evalue": o.Text, "traceback": append([]string{}, o.Traceback...)}
	}
	data := merged(o.Data)
	for mime, value := range data {
		if text, ok := value.(string); ok && (strings.HasPrefix(mime, "text/") || mime == "image/svg+xml") {
			data[mime] = splitLines(text)
		}
	}
	fields := Object{"output_type": o.Type, "data": data, "metadata": merged(o.Metadata)}
	if o.Type == "execute_result" {
		fields["execution_count"] = count
	}
	return fields
}

// merged returns a new object, never nil, in which later objects' fields win.
func merged(objects ...Object) Object {
	all := Object{}
	for _, object := range objects {
		maps.Copy(all, object)
	}
	return all
}

func splitLines(text string) []string {
	lines := []string{}
	for line := range strings.Lines(text) {
		lines = append(lines, line)
	}
	return lines
}
