package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestSolveAndCheckPrintForTheEye(t *testing.T) {
	expect(t, 0, "leader    objective     17\n", "solve", marketModel)
	expect(t, 1, "infeasible: ", "solve", marketModel, "--set", "cap=0")
	expect(t, 0, "accepted: ", "check", marketModel, "--at", "x=1", "--at", "y=0")
	expect(t, 1, "the follower would not choose it", "check", marketModel, "--at", "x=4", "--at", "y=0")
}

func TestSolveWritesFiles(t *testing.T) {
	dir := t.TempDir()
	table := filepath.Join(dir, "answer.csv")
	for name, start := range map[string]string{"a.svg": "<?xml", "a.PNG": "\x89PNG", "a.pdf": "%PDF"} {
		path := filepath.Join(dir, name)
		expect(t, 0, "optimal", "solve", marketModel, "--plot", path, "--csv", table)
		if !strings.HasPrefix(readFile(t, path), start) {
			t.Errorf("%s does not start with %q", name, start)
		}
	}
	if got := readFile(t, table); !strings.HasPrefix(got, "status,leader,follower,x,y\noptimal,") || strings.Count(got, "\n") != 2 {
		t.Errorf("the table is %q", got)
	}
}

func TestSolveRefusesFileNamesBeforeItReadsTheModel(t *testing.T) {
	dir := t.TempDir()
	expect(t, 2, "must end in .svg, .png or .pdf", "solve", "absent.blp", "--plot", filepath.Join(dir, "a.jpg"))
	expect(t, 2, "must end in .csv", "solve", "absent.blp", "--csv", filepath.Join(dir, "a.xlsx"))
	expect(t, 2, "there is no folder", "solve", "absent.blp", "--plot", filepath.Join(dir, "no", "a.svg"))
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		t.Errorf("%s was written", entries[0].Name())
	}
}
