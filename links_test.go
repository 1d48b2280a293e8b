package main

import (
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"hindcast/kernel/batch/ipynb"
)

var (
	fenced     = regexp.MustCompile("(?ms)^[ \t]*```.*?^[ \t]*```")
	inlineCode = regexp.MustCompile("`[^`\n]*`")
	link       = regexp.MustCompile(`\]\(([^)\s]+)\)|\b(?:src|href)="([^"]+)"`)
	heading    = regexp.MustCompile(`(?m)^#+ +(.*?)\s*$`)
	notInName  = regexp.MustCompile(`[^\pL\pN _-]`)
)

// TestLinksLeadSomewhere follows every relative link of the manual and the notebooks, and its anchor.
func TestLinksLeadSomewhere(t *testing.T) {
	for _, pattern := range []string{"*.md", "docs/*.md", "notebooks/*.ipynb"} {
		pages, _ := filepath.Glob(pattern)
		for _, page := range pages {
			for _, match := range link.FindAllStringSubmatch(inlineCode.ReplaceAllString(proseOf(t, page), ""), -1) {
				checkLink(t, page, match[1]+match[2])
			}
		}
	}
}

func checkLink(t *testing.T, page, written string) {
	address, err := url.Parse(written)
	if err != nil {
		t.Errorf("%s: %v", page, err)
		return
	}
	if address.IsAbs() {
		return
	}
	target := page
	if address.Path != "" {
		target = filepath.Join(filepath.Dir(page), address.Path)
	}
	if _, err := os.Stat(target); err != nil {
		t.Errorf("%s links to %s, which does not exist", page, written)
	} else if address.Fragment != "" && !slices.Contains(anchorsOf(proseOf(t, target)), address.Fragment) {
		t.Errorf("%s links to %s, which has no such heading", page, written)
	}
}

// proseOf returns a page's or a notebook's Markdown, without its blocks of code.
func proseOf(t *testing.T, page string) string {
	data, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	if filepath.Ext(page) == ".ipynb" {
		notebook, err := ipynb.Parse(data)
		if err != nil {
			t.Fatal(err)
		}
		data = nil
		for _, cell := range notebook.Cells {
			if cell.Type == "markdown" {
				data = append(data, cell.Source+"\n"...)
			}
		}
	}
	return fenced.ReplaceAllString(string(data), "")
}

// anchorsOf names the headings as GitHub does.
func anchorsOf(prose string) (anchors []string) {
	for _, match := range heading.FindAllStringSubmatch(prose, -1) {
		anchors = append(anchors, strings.ReplaceAll(notInName.ReplaceAllString(strings.ToLower(match[1]), ""), " ", "-"))
	}
	return anchors
}
