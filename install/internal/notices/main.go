// Notices writes NOTICES: the licences of every module that a release binary links.
// It runs in the repository's root, through go generate.
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const preface = `The Hindcast binary bundles the software and fonts below, each under its own licence.
It also holds type information and documentation comments drawn from the Go standard
library and from Gonum, under those projects' licences.

Portions of this software are copyright The FreeType Project (www.freetype.org).
All rights reserved. github.com/golang/freetype is used under the FreeType License.

This file is written by "go generate".
`

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|ftl\.txt)|[-_]licen[cs]e`)

func main() {
	log.SetFlags(0)
	folders := map[string]string{"The Go standard library and runtime": goCommand("", "env", "GOROOT")}
	for _, system := range []string{"linux", "darwin", "windows"} {
		listed := goCommand(system, "list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", ".")
		for line := range strings.Lines(listed) {
			if module, folder, found := strings.Cut(strings.TrimSpace(line), " "); found {
				folders[module] = folder
			}
		}
	}
	var texts []string
	users := map[string][]string{} // modules often share a text
	for _, module := range slices.Sorted(maps.Keys(folders)) {
		for _, text := range licences(folders[module]) {
			if users[text] == nil {
				texts = append(texts, text)
			}
			users[text] = append(users[text], module)
		}
	}
	out, rule := preface, strings.Repeat("=", 80)
	for _, text := range texts {
		out += fmt.Sprintf("\n%s\n%s\n%[1]s\n\n%[3]s\n", rule, strings.Join(slices.Compact(users[text]), "\n"), text)
	}
	if err := os.WriteFile("NOTICES", []byte(out), 0o644); err != nil {
		log.Fatal(err)
	}
}

func licences(module string) (texts []string) {
	for _, folder := range []string{".", "licenses", "THIRD_PARTY_LICENSES"} {
		entries, _ := os.ReadDir(filepath.Join(module, folder))
		for _, entry := range entries {
			if entry.IsDir() || !licenceName.MatchString(entry.Name()) {
				continue
			}
			text, err := os.ReadFile(filepath.Join(module, folder, entry.Name()))
			if err != nil {
				log.Fatal(err)
			}
			texts = append(texts, strings.Trim(strings.ToValidUTF8(strings.ReplaceAll(string(text), "\r", ""), "?"), "\n"))
		}
	}
	if len(texts) == 0 {
		log.Fatalf("found no licence in %s", module)
	}
	return texts
}

func goCommand(system string, arguments ...string) string {
	command := exec.Command("go", arguments...)
	command.Env, command.Stderr = append(os.Environ(), "GOOS="+system, "CGO_ENABLED=0"), os.Stderr
	out, err := command.Output()
	if err != nil {
		log.Fatal(err)
	}
	return strings.TrimSpace(string(out))
}
