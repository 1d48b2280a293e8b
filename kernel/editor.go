package kernel

import (
	"context"
	"strings"
	"time"
	"unicode/utf8"

	"hindcast/kernel/wire"
)

// inspectPatience bounds a String method that is slow to show a variable.
const inspectPatience = 2 * time.Second

type cursorRequest struct {
	Code   string `json:"code"`
	Cursor *int   `json:"cursor_pos"` // in code points; the end if absent
}

// offset returns the cursor in bytes. It clamps, because VS Code counts an emoji twice.
func (r cursorRequest) offset() int {
	if r.Cursor != nil {
		passed := 0
		for offset := range r.Code {
			if passed >= *r.Cursor {
				return offset
			}
			passed++
		}
	}
	return len(r.Code)
}

func (r cursorRequest) codePoints(offset int) int {
	return utf8.RuneCountInString(r.Code[:max(0, min(offset, len(r.Code)))])
}

func (k *kernel) complete(_ context.Context, _ *wire.Message, r cursorRequest) object {
	found := k.console.Complete(r.Code, r.offset())
	if len(found.Items) == 0 {
		found.Start, found.End = r.offset(), r.offset()
	}
	start, end := r.codePoints(found.Start), r.codePoints(found.End)
	matches, kinds := []string{}, []object{}
	for _, item := range found.Items {
		matches = append(matches, item.Text)
		kinds = append(kinds, object{"start": start, "end": end, "text": item.Text, "type": item.Kind, "signature": item.Signature})
	}
	return object{
		"status": "ok", "matches": matches, "cursor_start": start, "cursor_end": end,
		"metadata": object{"_jupyter_types_experimental": kinds},
	}
}

func (k *kernel) inspect(ctx context.Context, _ *wire.Message, r cursorRequest) object {
	ctx, cancel := context.WithTimeout(ctx, inspectPatience)
	defer cancel()
	data := object{}
	text, found := k.console.Inspect(ctx, r.Code, r.offset())
	if found {
		data["text/plain"] = text
	}
	return object{"status": "ok", "found": found, "data": data, "metadata": object{}}
}

func (k *kernel) isComplete(_ context.Context, _ *wire.Message, r struct{ Code string }) object {
	switch more, invalid := k.console.Incomplete(r.Code); {
	case invalid:
		return object{"status": "invalid"}
	case more:
		return object{"status": "incomplete", "indent": nextIndent(r.Code)}
	}
	return object{"status": "complete"}
}

// nextIndent repeats the last line's indent, and deepens it after an opening bracket.
func nextIndent(code string) string {
	line := code[strings.LastIndexByte(code, '\n')+1:]
	text := strings.TrimLeft(line, " \t")
	indent := line[:len(line)-len(text)]
	if text = strings.TrimSpace(text); text != "" && strings.Contains("{([", text[len(text)-1:]) {
		indent += "    "
	}
	return indent
}
