package fetch

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"hindcast/mcp/atomicfile"
)

const cacheVersion = 1

// Cache is a folder of downloads. Each file is one line with the format's version,
// the checksum and the address, and then the reply as it came. Being one file, it is
// there whole or not at all.
type Cache string

func (c Cache) path(address string) string {
	key := sha256.Sum256([]byte(address))
	return filepath.Join(string(c), fmt.Sprintf("v%d", cacheVersion), fmt.Sprintf("%x", key[:16]))
}

func heading(address string, data []byte) string {
	return fmt.Sprintf("hindcast download %d sha256=%x %s", cacheVersion, sha256.Sum256(data), address)
}

// Read returns what is kept for an address.
func (c Cache) Read(address string) ([]byte, error) {
	content, err := os.ReadFile(c.path(address))
	if errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("it is not in the cache at %s", c)
	} else if err != nil {
		return nil, err
	}
	line, data, _ := bytes.Cut(content, []byte("\n"))
	if string(line) != heading(address, data) {
		return nil, fmt.Errorf("its copy at %s fails its checksum", c.path(address))
	}
	return data, nil
}

// Write keeps data for an address.
func (c Cache) Write(address string, data []byte) error {
	if err := os.MkdirAll(filepath.Dir(c.path(address)), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(c.path(address), append([]byte(heading(address, data)+"\n"), data...), 0o666)
}
