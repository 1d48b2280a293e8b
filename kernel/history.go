package kernel

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"hindcast/kernel/wire"
)

// historySession numbers the only session there is: history is not kept on disk.
const historySession = 1

type historyEntry struct {
	line   int
	input  string
	output any // the result's text, or nil
}

type historyRequest struct {
	Access  string `json:"hist_access_type"`
	Output  bool   `json:"output"`
	Session int    `json:"session"` // 0 is the current one
	Start   int    `json:"start"`
	Stop    int    `json:"stop"` // not included; 0 is the end
	N       *int   `json:"n"`
	Pattern string `json:"pattern"`
	Unique  bool   `json:"unique"`
}

func (k *kernel) recall(_ context.Context, _ *wire.Message, r historyRequest) object {
	wanted := r.filter()
	rows := [][]any{}
	for _, entry := range slices.Backward(k.history) {
		if r.N != nil && r.Access != "range" && len(rows) >= *r.N {
			break
		}
		if !wanted(entry) {
			continue
		}
		var text any = entry.input
		if r.Output {
			text = []any{entry.input, entry.output}
		}
		rows = append(rows, []any{historySession, entry.line, text})
	}
	slices.Reverse(rows)
	return object{"status": "ok", "history": rows}
}

func (r historyRequest) filter() func(historyEntry) bool {
	switch r.Access {
	case "range":
		current := r.Session == 0 || r.Session == historySession
		return func(e historyEntry) bool { return current && e.line >= r.Start && (r.Stop == 0 || e.line < r.Stop) }
	case "search":
		glob := strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(r.Pattern))
		pattern := regexp.MustCompile("(?s)^" + glob + "$")
		seen := map[string]bool{}
		return func(e historyEntry) bool {
			repeated := r.Unique && seen[e.input]
			seen[e.input] = true
			return !repeated && (r.Pattern == "" || pattern.MatchString(e.input))
		}
	}
	return func(historyEntry) bool { return true }
}
