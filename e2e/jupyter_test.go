package e2e

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/stackel/stackel/internal/testenv"
)

// python prepares a call of the Python that has Jupyter. It knows the kernel of
// the given stackel program, and none of the user's settings.
func python(t testing.TB, program string, args ...string) *exec.Cmd {
	t.Helper()
	bin := filepath.Dir(testenv.Program(t, "jupyter"))
	home := t.TempDir()
	run(t, command(t, program, "install", "--prefix", home)).expect(0)
	cmd := command(t, testenv.Program(t, filepath.Join(bin, "python")), args...)
	cmd.Env = append(cmd.Env,
		"JUPYTER_PATH="+filepath.Join(home, "share", "jupyter"),
		"JUPYTER_CONFIG_DIR="+filepath.Join(home, "config"),
		"JUPYTER_DATA_DIR="+filepath.Join(home, "data"),
		"JUPYTER_RUNTIME_DIR="+filepath.Join(home, "runtime"),
	)
	return cmd
}

func kernelChecks(t testing.TB, args ...string) outcome {
	t.Helper()
	args = append([]string{testenv.Shared(t, "peer", "kernel_checks.py"), binary(t)}, args...)
	return run(t, python(t, binary(t), args...))
}

func TestKernelProtocol(t *testing.T) {
	t.Parallel()
	kernelChecks(t, "protocol").expect(0, " hold")
}

func TestKernelFaults(t *testing.T) {
	t.Parallel()
	kernelChecks(t, "faults").expect(0, " hold")
}

func TestKernelCells(t *testing.T) {
	t.Parallel()
	kernelChecks(t, "cells", testenv.Shared(t, "go-cells")).expect(0, " hold")
}

// TestKernelSuite runs jupyter_kernel_test's suite, and the checks beside it.
func TestKernelSuite(t *testing.T) {
	t.Parallel()
	run(t, python(t, binary(t), inProject(t, "e2e/testdata/kernel_suite.py"))).expect(0, "OK")
}

// BenchmarkLatency reports the kernel's times, and their ratios to ipykernel's.
func BenchmarkLatency(b *testing.B) {
	var report string
	for b.Loop() {
		report = kernelChecks(b, "latency").stdout
	}
	b.Log("\n" + report)
	for name, label := range map[string]string{"start": "start to first cell", "trip": "round trip"} {
		figures := regexp.MustCompile(label + `: stackel (\S+) ms, .* ratio (\S+)`).FindStringSubmatch(report)
		if figures == nil {
			b.Fatalf("no figure for %q", label)
		}
		for i, unit := range []string{"ms", "ratio"} {
			value, err := strconv.ParseFloat(figures[1+i], 64)
			must(b, err)
			b.ReportMetric(value, fmt.Sprintf("%s-%s", name, unit))
		}
	}
	b.ReportMetric(0, "ns/op")
}

// TestNbconvertAgreesWithRun has Jupyter make the outputs that --check repeats.
func TestNbconvertAgreesWithRun(t *testing.T) {
	t.Parallel()
	executed := filepath.Join(t.TempDir(), "executed.ipynb")
	run(t, python(t, binary(t), "-m", "jupyter", "nbconvert", "--to", "notebook", "--execute",
		inProject(t, firstNotebook), "--output", executed)).expect(0)
	contains(t, readFile(t, executed), "<table", "text/latex", "image/", "iopub.execute_input")
	stackel(t, "run", executed, "--check").expect(0)
}

func TestPapermillSetsParameters(t *testing.T) {
	t.Parallel()
	executed := filepath.Join(t.TempDir(), "executed.ipynb")
	run(t, python(t, binary(t), "-m", "papermill", inProject(t, "e2e/testdata/parameters.ipynb"), executed,
		"-l", "python", "-p", "n", "5", "-p", "rate", "2", "-p", "name", `Zoë "Z"`, "-p", "loud", "True",
		"-y", "{caps: [1, 2], grid: [[1, 2], [3]], scale: 3}")).expect(0)
	contains(t, readFile(t, executed), `n=5 rate=0.5 name=Zoë \"Z\" loud=true caps=[]float64{1, 2} grid=[[1 2] [3]] scale=1.5`)
	stackel(t, "run", executed, "--check").expect(0)
}

func TestNotebooksAreValidNbformat(t *testing.T) {
	t.Parallel()
	written := filepath.Join(t.TempDir(), "written.ipynb")
	stackel(t, "run", inProject(t, "e2e/testdata/parameters.ipynb"), "--set", "n=0", "-o", written).expect(1)
	const validate = `
import json, sys, nbformat
for path in sys.argv[1:]:
    for error in nbformat.validator.iter_validate(json.load(open(path, encoding="utf-8"))):
        sys.exit(f"{path}: {error}")
`
	run(t, python(t, binary(t), append([]string{"-c", validate, written}, notebooks(t)...)...)).expect(0)
}
