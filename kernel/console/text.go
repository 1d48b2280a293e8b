package console

import (
	"bytes"
	"unicode/utf8"
)

// tailBytes is how much of the end of a flood is shown after the cut.
const tailBytes = 2000

// text gathers one stream of a cell, and cuts it at maxTextBytes.
type text struct {
	name      string
	pending   []byte
	accepted  int
	excess    int    // bytes past the limit
	tail      []byte // the last of them
	announced bool
}

func (t *text) renew() { *t = text{name: t.name, pending: t.pending} }

func (t *text) add(data []byte) {
	fits := min(len(data), maxTextBytes-t.accepted)
	t.pending = append(t.pending, data[:fits]...)
	t.accepted += fits
	t.excess += len(data) - fits
	t.tail = append(t.tail, data[fits:]...)
	t.tail = t.tail[:copy(t.tail, t.tail[max(0, len(t.tail)-tailBytes):])]
}

// take returns the pending text up to its last whole character.
func (t *text) take() []Output {
	whole := wholeCharacters(t.pending)
	outputs := t.outputs(t.pending[:whole])
	t.pending = bytes.Clone(t.pending[whole:])
	if t.excess > 0 && !t.announced {
		t.announced = true
		t.excess += len(t.pending)
		t.pending = nil
		outputs = append(outputs, notice("%s is cut at %d MB for each cell; write the rest to a file", t.name, maxTextBytes/1_000_000))
	}
	return outputs
}

// finish returns what take has held back, and the last lines of a flood.
func (t *text) finish() []Output {
	outputs := t.outputs(t.pending)
	if t.excess > 0 {
		tail := t.tail
		if _, lines, found := bytes.Cut(tail, []byte("\n")); found && len(lines) > 0 {
			tail = lines
		}
		for len(tail) > 0 && !utf8.RuneStart(tail[0]) {
			tail = tail[1:]
		}
		outputs = append(outputs, notice("%d bytes of %s were left out; it ends with", t.excess-len(tail), t.name))
		outputs = append(outputs, t.outputs(tail)...)
	}
	t.pending, t.tail, t.excess = nil, nil, 0
	return outputs
}

func (t *text) outputs(data []byte) []Output {
	if len(data) == 0 {
		return nil
	}
	return []Output{{Kind: Stream, Name: t.name, Text: string(data)}}
}

// wholeCharacters returns the length of data without an unfinished UTF-8 sequence at its end.
func wholeCharacters(data []byte) int {
	for i := len(data) - 1; i >= max(0, len(data)-utf8.UTFMax); i-- {
		if utf8.RuneStart(data[i]) && !utf8.FullRune(data[i:]) {
			return i
		}
	}
	return len(data)
}
