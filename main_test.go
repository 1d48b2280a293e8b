package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// TestMain lets the test binary stand in for the command, which saves linking a second one.
func TestMain(m *testing.M) {
	if os.Getenv("HINDCAST_TEST_AS_COMMAND") != "" {
		main()
		return
	}
	os.Exit(m.Run())
}

func TestCommandLine(t *testing.T) {
	self, _ := os.Executable()
	folder := t.TempDir()
	for name, content := range map[string]string{
		"double.go":   "#!/usr/bin/env -S hindcast run\nvar n int\nfmt.Scan(&n)\nfmt.Println(2 * n)\n\"done\"",
		"program.go":  "package main\n\nimport \"os\"\n\nfunc main() { os.Exit(3) }\n",
		"mistake.go":  "\nfmt.Println(speed)",
		"study.ipynb": `{"nbformat":4,"cells":[{"cell_type":"code","source":"n := 1","metadata":{"tags":["parameters"]}},{"cell_type":"code","source":"n + 1"}]}`,
	} {
		os.WriteFile(filepath.Join(folder, name), []byte(content), 0o644)
	}
	for _, c := range []struct {
		line           string
		status         int
		stdout, stderr string
	}{
		{"version", 0, `^hindcast \d+\.\d+\.\d+ `, "^$"},
		{"version --licenses", 0, "(?s)MIT License.*yaegi.*Apache License", "^$"},
		{"--help", 0, "(?s)lab.*run.*verify.*install.*uninstall.*kernel.*version", "^$"},
		{"help run", 0, "^Usage: hindcast run", "^$"},
		{"verify --help", 0, "^Usage: hindcast verify", "^$"},
		{"", 2, "^$", "Usage"},
		{"fly", 2, "^$", `no command "fly"`},
		{"run", 2, "^$", "needs a FILE"},
		{"run a b", 2, "^$", `does not expect "b"`},
		{"run a --fast", 2, "^$", "fast\nUsage: hindcast run"},
		{"run absent.go", 2, "^$", "cannot read absent.go"},
		{"run double.go", 0, "^42\n.?done.?\n$", "^$"},
		{"run program.go", 3, "^$", "Exit"},
		{"run mistake.go", 1, "^$", "mistake.go:2:13: undefined: speed"},
		{"run -p n=4 study.ipynb", 0, "^5\n$", "^$"},
		{"run study.ipynb -o - -p n=4", 0, `(?s)^\{.*"5".*\}\n$`, "^$"},
		{"run study.ipynb -o out.ipynb -p n=4", 0, "^$", "^$"},
		{"verify out.ipynb", 0, "reproduces", "^$"},
		{"verify study.ipynb", 1, "^$", "no stored outputs"},
		{"verify out.ipynb --tolerance -1", 2, "^$", "tolerance"},
		{"install --user --prefix env", 2, "^$", "only one"},
		{"uninstall --prefix env", 0, "Nothing to remove", "^$"},
		{"kernel absent.json --matplotlib=inline", 2, "^$", "absent.json"},
	} {
		var stdout, stderr strings.Builder
		command := exec.CommandContext(t.Context(), self, strings.Fields(c.line)...)
		command.Dir, command.Env = folder, append(os.Environ(), "HINDCAST_TEST_AS_COMMAND=1", "JUPYTER_DATA_DIR="+folder)
		command.Stdin, command.Stdout, command.Stderr = strings.NewReader("21\n"), &stdout, &stderr
		command.Run()
		if status := command.ProcessState.ExitCode(); status != c.status ||
			!regexp.MustCompile(c.stdout).MatchString(stdout.String()) || !regexp.MustCompile(c.stderr).MatchString(stderr.String()) {
			t.Errorf("hindcast %s: status %d, stdout %.200q, stderr %q", c.line, status, &stdout, &stderr)
		}
	}
}

func TestCitationNamesThisVersion(t *testing.T) {
	if citation, _ := os.ReadFile("CITATION.cff"); !strings.Contains(string(citation), "\nversion: "+version+"\n") {
		t.Errorf("CITATION.cff does not say version %s", version)
	}
}
