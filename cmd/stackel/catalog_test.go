package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCatalogAndBench(t *testing.T) {
	for _, c := range []struct {
		call, want string
		exit       int
	}{
		{"catalog fbactr", "fbactr/tp16", 0},
		{"catalog fbactr/tp11", "is a local optimum, not global", 0},
		{"catalog fbactr/tp1 --text", "# El-Sobky and Ashry (2022)", 0},
		{"catalog fbactr --text", "that is a collection", exitBadInput},
		{"solve tp7", `did you mean "fbactr/tp7"?`, exitBadInput},
		{"solve andreani2019/p7.2 --method ir-f --starts 1", "3.448276", 0}, // it stalls only from the paper's weights
		{"check fbactr/tp7 --at x=1 --at y=0", "17", 0},
		{"__complete solve fbactr/tp1", "fbactr/tp10", 0},
		{"bench andreani2009 --only vi-7 --method ir --starts 1", "at 5", 0},
		{"bench fbactr --only nothing", "no problem has such a name", exitBadInput},
		{"bench fbactr --measure joules", "it must be seconds or iterations", exitBadInput},
		{"bench nowhere/", "there is no such folder", exitBadInput},
	} {
		stdout, stderr, exit := call(strings.Fields(c.call)...)
		if exit != c.exit || !strings.Contains(stdout+stderr, c.want) {
			t.Errorf("%s: exit %d, want %d and %q in\n%s%s", c.call, exit, c.exit, c.want, stdout, stderr)
		}
	}
}

func TestBenchWritesFiles(t *testing.T) {
	table, picture := filepath.Join(t.TempDir(), "runs.csv"), filepath.Join(t.TempDir(), "profile.svg")
	if _, stderr, exit := call("bench", "andreani2009/bipa", "--method", "ir,kkt", "--csv", table, "--plot", picture); exit != 0 {
		t.Fatal(stderr)
	}
	for path, want := range map[string]string{table: "andreani2009/bipa5,kkt,solved,2.749", picture: "share of the 5 problems"} {
		if text, err := os.ReadFile(path); err != nil || !strings.Contains(string(text), want) {
			t.Errorf("%s lacks %q: %v", path, want, err)
		}
	}
}
