package e2e

import (
	"bufio"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

const echoScript = `#!/usr/bin/env -S stackel run
package main

import (
	"fmt"
	"io"
	"os"
)

func main() {
	input, _ := io.ReadAll(os.Stdin)
	fmt.Printf("%q %q\n", os.Args[1:], input)
	fmt.Fprintln(os.Stderr, "leaving")
	os.Exit(3)
}
`

func needsUnix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs shebang lines, signals or terminals as Unix has them")
	}
}

func TestScriptGetsArgumentsAndStreams(t *testing.T) {
	t.Parallel()
	needsUnix(t)
	script := writeFile(t, "echo", echoScript)
	cmd := command(t, "sh", "-c", `chmod +x "$0" && "$0" -o --help "two words"`, script)
	cmd.Env = append(cmd.Env, "PATH="+filepath.Dir(binary(t))+":"+os.Getenv("PATH"))
	cmd.Stdin = strings.NewReader("one\r\ntwo")
	got := run(t, cmd).expect(3)
	if want := `["-o" "--help" "two words"] "one\r\ntwo"` + "\n"; got.stdout != want || got.stderr != "leaving\n" {
		t.Errorf("stdout %q and stderr %q", got.stdout, got.stderr)
	}
}

func TestAGoProgramIsAlsoAScript(t *testing.T) {
	t.Parallel()
	source, program := inProject(t, "e2e/testdata/surface/main.go"), filepath.Join(t.TempDir(), "surface.exe")
	compile := command(t, "go", "build", "-ldflags=-s -w", "-o", program, source)
	compile.Dir = inProject(t, ".")
	run(t, compile).expect(0)
	compiled := run(t, command(t, program, "--size")).expect(3, "solved 5.000 5.000 [4.000 3.000 2.000 1.000]", "rejected", "[--size]")
	if script := stackel(t, "run", source, "--size").expect(3); script.stdout != compiled.stdout {
		t.Errorf("the script prints\n%s\nand the program\n%s", script.stdout, compiled.stdout)
	}
}

func TestScriptErrorNamesItsPlace(t *testing.T) {
	t.Parallel()
	got := stackel(t, "run", writeFile(t, "typo.go", "x := 1\nprintln(x + y)\n"))
	if got.status == 0 {
		t.Error("exit status 0")
	}
	contains(t, got.stderr, "typo.go:2:13", "undefined: y")
}

func TestInterruptEndsAScript(t *testing.T) {
	t.Parallel()
	needsUnix(t)
	cmd := command(t, binary(t), "run", writeFile(t, "spin.go", "import \"fmt\"\nfmt.Println(\"running\")\nfor {}\n"))
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	if _, err := bufio.NewReader(stdout).ReadString('\n'); err != nil {
		t.Fatal(err)
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	if err := cmd.Wait(); err == nil || !cmd.ProcessState.Exited() {
		t.Errorf("the script ended with %v", err)
	}
}

func TestREPLReadsAPipe(t *testing.T) {
	t.Parallel()
	cmd := command(t, binary(t), "repl")
	cmd.Stdin = strings.NewReader("func twice(n int) int {\r\n\treturn 2 * n\r\n}\r\nmistake\ntwice(21)")
	if got := run(t, cmd).expect(1, "undefined: mistake"); got.stdout != "42\n" {
		t.Errorf("stdout %q", got.stdout)
	}
}

func TestREPLEditsLinesOnATerminal(t *testing.T) {
	t.Parallel()
	needsUnix(t)
	run(t, python(t, binary(t), inProject(t, "e2e/testdata/repl_session.py"), binary(t))).expect(0)
}

func TestShellCompletion(t *testing.T) {
	t.Parallel()
	stackel(t, "completion", "bash").expect(0, "__start_stackel")
	stackel(t, "__complete", "r").expect(0, "run\t", "repl\t")
	stackel(t, "__complete", "run", "").expect(0, "go\nipynb\n")
	stackel(t, "__complete", "run", "a.ipynb", "--ch").expect(0, "--check\n")
}
