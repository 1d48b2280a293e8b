package prerequisite

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// AskPeer runs a Python script with question as JSON on its standard input, and decodes
// its standard output into answer. The interpreter is $HINDCAST_PYTHON, or else python3.
func AskPeer(t testing.TB, script string, question, answer any) {
	t.Helper()
	python, err := exec.LookPath(cmp.Or(os.Getenv("HINDCAST_PYTHON"), "python3"))
	if err != nil {
		Missing(t, "Python")
	}
	input, err := json.Marshal(question)
	if err != nil {
		t.Fatal(err)
	}
	var complaints strings.Builder
	command := exec.CommandContext(t.Context(), python, script)
	command.Stdin, command.Stderr = bytes.NewReader(input), &complaints
	output, err := command.Output()
	if _, module, absent := strings.Cut(complaints.String(), "No module named "); err != nil && absent {
		Missing(t, "the Python module "+strings.TrimSpace(module))
	}
	if err == nil {
		err = json.Unmarshal(output, answer)
	}
	if err != nil {
		t.Fatalf("%s: %v\n%s", script, err, &complaints)
	}
}
