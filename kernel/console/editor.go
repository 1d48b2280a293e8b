package console

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"hindcast/kernel/cell"
)

// Complete offers what could stand at a byte offset of source.
func (c *Console) Complete(source string, offset int) cell.Completion {
	steps := split(source, c.isBool)
	s, inMagic := magicAround(steps, offset)
	if !inMagic {
		return c.session.Complete(onlyGo(source, steps), offset)
	}
	typed := source[s.start:offset]
	word, argument, hasArgument := strings.Cut(typed, " ")
	found := cell.Completion{Start: offset, End: offset}
	switch {
	case !hasArgument && s.magic != "!":
		found.Start = s.start
		for _, m := range magics() {
			if strings.HasPrefix(m.name, word) {
				found.Items = append(found.Items, cell.CompletionItem{Text: m.name, Kind: "magic", Signature: m.summary})
			}
		}
	case s.magic == "%cd" || s.magic == "%load":
		return completePath(strings.TrimLeft(argument, " \"'"), offset)
	case s.magic == "!" && hasArgument:
		return completePath(typed[strings.LastIndexAny(typed, " \"'")+1:], offset)
	}
	return found
}

func completePath(typed string, offset int) cell.Completion {
	folder, prefix := filepath.Split(typed)
	found := cell.Completion{Start: offset - len(prefix), End: offset}
	entries, _ := os.ReadDir(filepath.Clean(expandPath(folder)))
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasPrefix(name, prefix) || prefix == "" && name[0] == '.' {
			continue
		}
		if entry.IsDir() {
			name += "/"
		}
		found.Items = append(found.Items, cell.CompletionItem{Text: name, Kind: "path"})
	}
	return found
}

// Inspect explains the name at a byte offset of source.
func (c *Console) Inspect(ctx context.Context, source string, offset int) (text string, found bool) {
	steps := split(source, c.isBool)
	if s, inMagic := magicAround(steps, offset); inMagic {
		m, known := findMagic(s.magic)
		return m.usage + "\n\n" + m.summary, known
	}
	return c.session.Inspect(ctx, onlyGo(source, steps), offset)
}

// Incomplete reports whether source needs more lines, or can never become valid.
func (c *Console) Incomplete(source string) (more, invalid bool) {
	return cell.Incomplete(onlyGo(source, split(source, c.isBool)))
}

// magicAround finds the magic at offset. The name in "?name" counts as Go.
func magicAround(steps []step, offset int) (step, bool) {
	for _, s := range steps {
		if s.magic != "" && s.magic != "?" && s.start < offset && offset <= s.end {
			return s, true
		}
	}
	return step{}, false
}

// onlyGo blanks the magics, and so keeps every offset.
func onlyGo(source string, steps []step) string {
	blanked := []byte(source)
	for _, s := range steps {
		for i := s.start; i < s.end && s.magic != ""; i++ {
			if s.magic != "?" || blanked[i] == '?' {
				blanked[i] = ' '
			}
		}
	}
	return string(blanked)
}
