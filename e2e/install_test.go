package e2e

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/stackel/stackel/internal/testenv"
)

func TestInstalledProgramNeedsNoGo(t *testing.T) {
	t.Parallel()
	standsAlone(t, binary(t))
}

func TestInstallFromAClone(t *testing.T) {
	t.Parallel()
	root := testenv.Root(t)
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		testenv.Missing(t, "needs a git checkout")
	}
	clone := t.TempDir()
	run(t, command(t, testenv.Program(t, "git"), "clone", "--depth=1", "file://"+filepath.ToSlash(root), clone)).expect(0)
	program, err := goInstall(clone, t.TempDir())
	must(t, err)
	must(t, os.RemoveAll(clone))
	standsAlone(t, program)
}

// standsAlone checks that a program runs a notebook and serves Jupyter, outside
// the checkout and with no Go to be found.
func standsAlone(t *testing.T, program string) {
	empty := t.TempDir()
	noGo := []string{"PATH=" + empty, "GOROOT=" + empty, "GOPATH=" + empty, "GOMODCACHE=" + empty}
	cmd := command(t, program, "run", writeFile(t, "first.ipynb", readFile(t, inProject(t, firstNotebook))), "--check")
	cmd.Env = append(cmd.Env, noGo...)
	run(t, cmd).expect(0)

	const client = `
from jupyter_client.manager import run_kernel
with run_kernel(kernel_name="stackel") as client:
    client.execute_interactive('import "strings"\nstrings.ToUpper("served")', timeout=60)
`
	cmd = python(t, program, "-c", client)
	cmd.Env = append(cmd.Env, noGo...)
	run(t, cmd).expect(0, "SERVED")
}

func TestJupyterFindsTheUsersKernel(t *testing.T) {
	t.Parallel()
	home := t.TempDir()
	user := []string{"HOME=" + home, "APPDATA=" + home, "XDG_DATA_HOME=", "JUPYTER_DATA_DIR=", "JUPYTER_PATH="}
	install := command(t, binary(t), "install")
	install.Env = append(install.Env, user...)
	run(t, install).expect(0, home)
	list := python(t, binary(t), "-m", "jupyter", "kernelspec", "list")
	list.Env = append(list.Env, user...)
	run(t, list).expect(0, "stackel", home)
}

// TestOtherSystemsTypeCheck finds what would stop a cross-compilation, in a small
// part of the time that compiling the dependencies six times would take.
func TestOtherSystemsTypeCheck(t *testing.T) {
	t.Parallel()
	root := testenv.Root(t) + string(filepath.Separator)
	declarationsOnly := func(files *token.FileSet, path string, source []byte) (*ast.File, error) {
		file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
		if err == nil && !strings.HasPrefix(path, root) {
			for _, declaration := range file.Decls {
				if function, ok := declaration.(*ast.FuncDecl); ok {
					function.Body = nil
				}
			}
		}
		return file, err
	}
	for _, system := range []string{"linux", "darwin", "windows"} {
		for _, processor := range []string{"amd64", "arm64"} {
			loaded, err := packages.Load(&packages.Config{
				Mode:      packages.LoadAllSyntax,
				Dir:       root,
				Env:       append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0"),
				ParseFile: declarationsOnly,
			}, "./cmd/stackel")
			must(t, err)
			for pkg := range packages.Postorder(loaded) {
				for _, fault := range pkg.Errors {
					if fault.Kind == packages.ListError || strings.HasPrefix(fault.Pos, root) {
						t.Errorf("%s/%s: %v", system, processor, fault)
					}
				}
			}
		}
	}
}
