package atomicfile_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"hindcast/mcp/atomicfile"
)

func TestWriteReplacesAndLeavesNothingBehind(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "result.csv")
	for _, content := range []string{"a longer first version", "second"} {
		if err := atomicfile.Write(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		if got, _ := os.ReadFile(path); string(got) != content {
			t.Errorf("got %q, want %q", got, content)
		}
	}
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestErrorNamesTheFileAndTheCause(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "result.csv")
	err := atomicfile.Write(path, nil, 0o644)
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path+", as its folder is missing") {
		t.Errorf("got %v", err)
	}
}
