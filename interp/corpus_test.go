package interp

import (
	"context"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stackel/stackel/internal/cell"
	"github.com/stackel/stackel/internal/testenv"
)

// An ending is what a program printed, on both streams in order, and whether it failed.
type ending struct {
	output string
	failed bool
}

func interpret(t *testing.T, path string) (ending, error) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var output strings.Builder
	console := &recorder{wrote: func(text string) { output.WriteString(text) }}
	status, err := New(Options{}).RunScript(ctx, path, nil, console)
	console.text(cell.Stdout) // waits for a write under way
	return ending{output.String(), status != 0}, err
}

// compileAndRun returns false if Go does not build the program.
func compileAndRun(t *testing.T, path string) (ending, bool) {
	dir := t.TempDir()
	text, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "main.go"), text, 0o644)
	}
	if err != nil {
		t.Fatal(err)
	}
	build := exec.Command(testenv.Program(t, "go"), "build", "-ldflags=-s -w", "-o", "program.exe", "main.go")
	build.Dir = dir
	if output, err := build.CombinedOutput(); err != nil {
		return ending{output: string(output)}, false
	}
	output, err := exec.Command(filepath.Join(dir, "program.exe")).CombinedOutput()
	return ending{string(output), err != nil}, true
}

// statedOutput returns the "// Output:" comment at the end of a program.
func statedOutput(path string) (output string, stated, isProgram bool) {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments)
	if err != nil || file.Name.Name != "main" {
		return "", false, false
	}
	if len(file.Comments) > 0 {
		output, stated = strings.CutPrefix(file.Comments[len(file.Comments)-1].Text(), "Output:\n")
	}
	return output, stated, true
}

// withoutVariation hides what differs between two runs of one compiled program.
func withoutVariation(output string) string {
	return regexp.MustCompile(`0x[0-9a-f]{6,}|\d{4}[/-]\d\d[/-]\d\d \d\d:\d\d:\d\d\S*( \S+ \S+ m=\S+)?`).ReplaceAllString(strings.TrimSpace(output), "…")
}

// The programs of yaegi's own tests are read from the module cache. Go is asked only
// about those that do not end as their own comment says.
func TestYaegiCorpus(t *testing.T) {
	if testing.Short() {
		t.Skip("runs a thousand programs")
	}
	dir, err := exec.Command(testenv.Program(t, "go"), "list", "-m", "-f", "{{.Dir}}", "github.com/traefik/yaegi").Output()
	if err != nil {
		t.Fatal(err)
	}
	paths, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(dir)), "_test", "*.go"))
	t.Chdir(t.TempDir())
	var same, refused int
	for _, path := range paths {
		want, stated, isProgram := statedOutput(path)
		text, _ := os.ReadFile(path)
		if !isProgram || usesNetwork(text) {
			continue
		}
		got, err := interpret(t, path)
		if stated && err == nil && strings.TrimSpace(got.output) == strings.TrimSpace(want) {
			same++
			continue
		}
		compiled, builds := compileAndRun(t, path)
		switch {
		case !builds && err == nil:
			t.Logf("%s runs, though Go refuses it: %s", filepath.Base(path), compiled.output)
		case !builds || compiled.failed && got.failed:
		case err != nil:
			refused++
			t.Logf("%s: %.300s", filepath.Base(path), errorText(err))
		case got.failed == compiled.failed && withoutVariation(got.output) == withoutVariation(compiled.output):
			same++
		default:
			t.Errorf("%s differs without an error:\n%.400s\nGo gives:\n%.400s", filepath.Base(path), fmt.Sprint(got), fmt.Sprint(compiled))
		}
	}
	t.Logf("%d the same, %d refused or failed", same, refused)
	if total := same + refused; total < 700 || same*100 < total*98 {
		t.Errorf("only %d of %d programs give Go's output", same, total)
	}
}

// usesNetwork finds the programs that serve on fixed ports or dial out, which a test must not.
func usesNetwork(program []byte) bool {
	return regexp.MustCompile(`ListenAndServe|\.Listen\w*\(|\.Dial\w*\(|\.Get\(|\.Lookup\w+\(|"net/http/httptest"`).Match(program)
}
