package assist

import (
	"cmp"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// fileNames takes an unfinished string literal for a path. It returns the
// last part of that, and the entries of the folder that the rest names.
func fileNames(quoted string) (typed string, items []Item) {
	raw := quoted[0] == '`'
	folder, typed := filepath.Split(quoted[1:])
	if !raw {
		var err error
		if folder, err = strconv.Unquote(`"` + folder + `"`); err != nil {
			return typed, nil
		}
	}
	entries, _ := os.ReadDir(cmp.Or(folder, ".")) // a string need not be a path
	for _, entry := range entries {
		item := Item{Text: entry.Name(), Kind: "file"}
		if strings.HasPrefix(item.Text, ".") && !strings.HasPrefix(typed, ".") {
			continue
		}
		if !raw {
			escaped := strconv.Quote(item.Text)
			item.Text = escaped[1 : len(escaped)-1]
		}
		if isFolder(folder, entry) {
			item.Text, item.Kind = item.Text+"/", "folder"
		}
		items = append(items, item)
	}
	return typed, items
}

func isFolder(parent string, entry os.DirEntry) bool {
	if entry.Type()&os.ModeSymlink == 0 {
		return entry.IsDir()
	}
	target, err := os.Stat(parent + entry.Name())
	return err == nil && target.IsDir()
}
