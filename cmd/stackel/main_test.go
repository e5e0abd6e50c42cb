package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// asProgram, in the environment, makes the test binary act as stackel, so that a
// test can kill it or hand it to a scheduler without building it first.
const asProgram = "STACKEL_TEST_AS_PROGRAM"

const marketModel = "testdata/market.blp"

func TestMain(m *testing.M) {
	if os.Getenv(asProgram) != "" {
		main()
	}
	os.Exit(m.Run())
}

// call runs stackel in this process.
func call(args ...string) (stdout, stderr string, exit int) {
	var out, errs bytes.Buffer
	root := rootCommand()
	root.SetArgs(args)
	root.SetOut(&out)
	root.SetErr(&errs)
	exit = execute(root)
	return out.String(), errs.String(), exit
}

// expect calls stackel, and wants an exit status and some words in its output.
func expect(t *testing.T, exit int, words string, args ...string) {
	t.Helper()
	stdout, stderr, got := call(args...)
	if got != exit || !strings.Contains(stdout+stderr, words) {
		t.Errorf("stackel %q: want status %d and %q, got status %d and\n%s%s", args, exit, words, got, stdout, stderr)
	}
}

// A process is stackel at work beside the test.
type process struct {
	*exec.Cmd
	log string // the file of its stdout and stderr
}

// spawn starts stackel, through a wrapper if one is given. It ends with the test.
func spawn(t testing.TB, wrapper []string, args ...string) *process {
	t.Helper()
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	log, err := os.CreateTemp(t.TempDir(), "log")
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	words := append(append(wrapper, program), args...)
	p := &process{exec.CommandContext(t.Context(), words[0], words[1:]...), log.Name()}
	p.Env, p.Stdout, p.Stderr = append(os.Environ(), asProgram+"=1"), log, log
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = p.Wait() })
	return p
}

func (p *process) output() string {
	text, _ := os.ReadFile(p.log)
	return string(text)
}

// end waits for the process, and wants an exit status and some words in its output.
func (p *process) end(t testing.TB, exit int, words string) {
	t.Helper()
	_ = p.Wait()
	if got := p.ProcessState.ExitCode(); got != exit || !strings.Contains(p.output(), words) {
		t.Fatalf("want status %d and %q, got status %d and\n%s", exit, words, got, p.output())
	}
}

// eventually waits until a condition holds.
func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline, pause := time.Now().Add(time.Minute), time.Millisecond; !holds(); pause = min(2*pause, 20*time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
		time.Sleep(pause)
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}
