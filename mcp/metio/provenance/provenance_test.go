package provenance

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestEveryWatcherLearnsPathAndChecksum(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	if err := os.WriteFile(path, []byte("abc"), 0o600); err != nil {
		t.Fatal(err)
	}
	var seen []string
	watcher := func(path, sum string) { seen = append(seen, path+" "+sum) }
	data, err := ReadFile(Watch(Watch(t.Context(), watcher), watcher), path, 3)
	if err != nil || string(data) != "abc" {
		t.Fatalf("got %q, %v", data, err)
	}
	report := path + " ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad" // FIPS 180-2, B.1
	if !slices.Equal(seen, []string{report, report}) {
		t.Errorf("reported %q", seen)
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a.txt")
	if _, err := ReadFile(t.Context(), path, 9); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("absent file: %v", err)
	}
	if err := os.WriteFile(path, []byte("abc"), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{path: "limit of 2", folder: "is a folder"} {
		if _, err := ReadFile(t.Context(), path, 2); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
