package symbols

import (
	"os/exec"
	"testing"

	"github.com/stackel/stackel/internal/testenv"
)

func TestProjectSymbolsAreFresh(t *testing.T) {
	output, err := exec.Command(testenv.Program(t, "go"), "run", "./gen", "-check", "project").CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
