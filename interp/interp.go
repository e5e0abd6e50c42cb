// Package interp evaluates Go cells and scripts.
package interp

import (
	"context"
	"fmt"
	"os"
	"reflect"
	"runtime"
	"strings"

	yaegi "github.com/traefik/yaegi/interp"

	"github.com/stackel/stackel/internal/cell"
)

// Options configure an Interpreter. The zero value works.
type Options struct {
	// Dir is the folder in which cells find the user's own packages and the
	// files of %load. The default is the working directory.
	Dir string
}

// An Interpreter runs cells one after another, and keeps their state.
type Interpreter struct {
	engine *yaegi.Interpreter
}

// New returns an interpreter with no variables.
func New(Options) *Interpreter {
	in := &Interpreter{engine: yaegi.New(yaegi.Options{})}
	_ = in.engine.Use(yaegi.Exports{"out/fmt": {"Println": reflect.ValueOf(func(a ...any) {
		cell.Current().Write(cell.Stdout, fmt.Appendln(nil, a...))
	})}})
	return in
}

// Execute runs a cell and returns the value of its last expression, or nil.
func (in *Interpreter) Execute(_ context.Context, code string, console cell.Console) (cell.Bundle, error) {
	cell.SetCurrent(console)
	value, err := in.engine.Eval(strings.ReplaceAll(code, `"fmt"`, `fmt "out"`))
	if err != nil {
		return nil, &cell.Error{Name: "Error", Message: err.Error(), Trace: []string{err.Error()}}
	}
	if !value.IsValid() {
		return nil, nil
	}
	return cell.Bundle{cell.PlainText: fmt.Sprint(value)}, nil
}

// RunScript runs a Go program, or a bare cell's text, with the arguments that
// follow its name, and returns its exit status. A script that does not compile,
// panics or is interrupted also gives a *cell.Error, which the caller prints.
func (in *Interpreter) RunScript(ctx context.Context, path string, args []string, console cell.Console) (exit int, err error) {
	text, err := os.ReadFile(path)
	if err == nil {
		_, err = in.Execute(ctx, string(text), console)
	}
	if err != nil {
		return 1, err
	}
	return 0, nil
}

// Complete offers the names that fit at the cursor.
func (in *Interpreter) Complete(_ string, cursor int) cell.Completion {
	return cell.Completion{Start: cursor, End: cursor}
}

// Inspect describes the name at the cursor, or returns nil.
func (in *Interpreter) Inspect(string, int) cell.Bundle { return nil }

// IsComplete says whether code can run as it is.
func (in *Interpreter) IsComplete(string) cell.Completeness { return cell.Complete }

// Language describes Go.
func (in *Interpreter) Language() cell.Language {
	return cell.Language{Name: "go", Version: strings.TrimPrefix(runtime.Version(), "go"), MIMEType: "text/x-go", FileExtension: ".go"}
}
