// Package editing holds the types of completion until package cell offers them.
package editing

// Completion lists what could replace the bytes from Start to End.
type Completion struct {
	Start, End int
	Items      []CompletionItem
}

// CompletionItem is one candidate.
type CompletionItem struct{ Text, Kind, Signature string }
