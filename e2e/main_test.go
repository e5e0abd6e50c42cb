// Package e2e tests the stackel program as its users meet it: from a shell,
// through Jupyter and in a browser. Go's test cache cannot see that the program
// has changed, so run these tests with -count=1.
package e2e

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stackel/stackel/internal/testenv"
)

// scratch holds the program, which the tests share.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "stackel-e2e"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(scratch)
	m.Run()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// goInstall installs the program of a checkout in a folder, and returns its path.
func goInstall(checkout, dir string) (string, error) {
	cmd := exec.Command("go", "install", "./cmd/stackel")
	cmd.Dir, cmd.Env = checkout, append(os.Environ(), "GOBIN="+dir)
	if output, err := cmd.CombinedOutput(); err != nil {
		return "", fmt.Errorf("go install: %w\n%s", err, output)
	}
	return exec.LookPath(filepath.Join(dir, "stackel"))
}

var build = sync.OnceValues(func() (string, error) { return goInstall("..", filepath.Join(scratch, "bin")) })

// binary returns the path of the program, which is built once.
func binary(t testing.TB) string {
	t.Helper()
	path, err := build()
	must(t, err)
	return path
}

// command prepares a program to run in an empty folder, until the test ends.
func command(t testing.TB, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Env = t.TempDir(), os.Environ()
	return cmd
}

// An outcome is what a program has left behind.
type outcome struct {
	t              testing.TB
	stdout, stderr string
	status         int
}

func run(t testing.TB, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); err != nil && !exited {
		t.Fatal(err)
	}
	return outcome{t, stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// stackel runs the program in an empty folder.
func stackel(t testing.TB, args ...string) outcome {
	t.Helper()
	return run(t, command(t, binary(t), args...))
}

// expect ends the test unless the exit status is this one, and each of the texts
// was printed on one of the streams.
func (o outcome) expect(status int, texts ...string) outcome {
	o.t.Helper()
	if o.status != status {
		o.t.Fatalf("exit status %d, want %d\n%s%s", o.status, status, o.stdout, o.stderr)
	}
	contains(o.t, o.stdout+o.stderr, texts...)
	return o
}

func contains(t testing.TB, whole string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(whole, text) {
			t.Fatalf("no %q in:\n%.4000s", text, whole)
		}
	}
}

// writeFile writes a file in a new folder, and returns its path.
func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return string(content)
}

// inProject returns the absolute path of one of the project's files.
func inProject(t testing.TB, path string) string {
	return filepath.Join(testenv.Root(t), filepath.FromSlash(path))
}

const firstNotebook = "notebooks/01-first-model.ipynb"
