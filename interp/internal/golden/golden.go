// Package golden runs the tests of what the compiler's passes emit.
package golden

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	cellHeading   = "-- cell --\n"
	outputHeading = "-- output --\n"
)

// UpdateFlag declares the flag with which a test rewrites its files.
func UpdateFlag() *bool { return flag.Bool("update", false, "rewrite the golden files") }

// Run gives emit the cells of each file in testdata, and compares its answer with
// the file's output section.
func Run(t *testing.T, update bool, emit func(t *testing.T, cells []string) string) {
	paths, _ := filepath.Glob(filepath.Join("testdata", "*.txt"))
	if len(paths) == 0 {
		t.Fatal("no golden files")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			input, want, _ := strings.Cut(string(text), outputHeading)
			switch got := emit(t, strings.Split(input, cellHeading)[1:]); {
			case got == want:
			case !update:
				t.Errorf("got\n%s\nwant\n%s", got, want)
			default:
				if err := os.WriteFile(path, []byte(input+outputHeading+got), 0o644); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}
