package ipynb

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
)

// saved is laid out as nbformat.writes lays it out.
const saved = `{
 "cells": [
  {
   "attachments": {
    "a.png": {
     "image/png": "AAAA"
    }
   },
   "cell_type": "markdown",
   "id": "intro",
   "metadata": {},
   "source": [
    "# θ <b> & 🌬\n",
    "text"
   ]
  },
  {
   "cell_type": "code",
   "execution_count": 3,
   "id": "fit",
   "metadata": {
    "theirs": [
     12345678901234567890,
     1.0,
     null
    ]
   },
   "outputs": [
    {
     "name": "stdout",
     "output_type": "stream",
     "text": [
      "1\n"
     ]
    },
    {
     "data": {
      "application/json": [
       "a",
       "b"
      ],
      "image/png": "AAAA",
      "text/plain": [
       "2"
      ]
     },
     "execution_count": 3,
     "metadata": {},
     "output_type": "execute_result"
    },
    {
     "ename": "panic",
     "evalue": "no",
     "output_type": "error",
     "traceback": []
    }
   ],
   "source": []
  }
 ],
 "metadata": {
  "authors": []
 },
 "nbformat": 4,
 "nbformat_minor": 5
}
`

func rewrite(t *testing.T, text string) string {
	t.Helper()
	notebook, err := Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	data, err := notebook.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestWhatJupyterSavedComesBackByteForByte(t *testing.T) {
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(saved)
	for _, text := range []string{saved, "\ufeff" + saved, strings.ReplaceAll(saved, "\n", "\r\n"), wide} {
		if got := rewrite(t, text); got != saved {
			t.Errorf("%.12q became\n%s", text, got)
		}
	}
}

func TestOldAndHandWrittenNotebooksBecomeValid(t *testing.T) {
	got := rewrite(t, `{"nbformat":4,"nbformat_minor":2,"cells":[{"cell_type":"code","source":"1"},
		{"cell_type":"raw","source":"","id":"cell-1"},{"cell_type":"raw","source":"","id":"cell-1"}]}`)
	const want = `{"cells":[{"cell_type":"code","execution_count":null,"id":"cell-2","metadata":{},"outputs":[],"source":["1"]},` +
		`{"cell_type":"raw","id":"cell-1","metadata":{},"source":[]},{"cell_type":"raw","id":"cell-3","metadata":{},"source":[]}],` +
		`"metadata":{},"nbformat":4,"nbformat_minor":5}`
	if got = strings.Join(strings.Fields(got), ""); got != want {
		t.Errorf("got %s", got)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"":                              "empty",
		saved[:100]:                     "cut short",
		saved + "}":                     "after its end",
		"{\n<<<<<<< HEAD":               "line 2 is not JSON",
		"{\n\n\"\xb0\"":                 "line 3 is not UTF-8",
		"[]":                            "not a JSON object",
		`{"cells":[]}`:                  `no "nbformat"`,
		`{"nbformat":3}`:                "nbformat is 3",
		`{"nbformat":{}}`:               "not the number 4",
		`{"nbformat":4}`:                `"cells"`,
		`{"nbformat":4,"cells":[null]}`: `cell 1: its "cell_type"`,
		`{"nbformat":4,"cells":[{"cell_type":"code","source":[1]}]}`: `cell 1: its "source"`,
		`{"nbformat":4,"cells":[],"metadata":[]}`:                    `"metadata"`,
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.30q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(saved)
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := Parse([]byte(text)); err == nil {
			if once := rewrite(t, text); rewrite(t, once) != once {
				t.Errorf("writing twice changes %s", once)
			}
		}
	})
}
