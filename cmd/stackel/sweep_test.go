package main

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stackel/stackel/internal/testenv"
)

// smallSweep has 45 rows, 10 of them infeasible, and longSweep enough rows to be
// caught at work.
func smallSweep(dir string, more ...string) []string {
	return slices.Concat([]string{"sweep", marketModel, "--vary", "target=0:8:5", "--vary", "cap=0:4:9", "--out", dir}, more)
}

func longSweep(dir string) []string {
	return []string{"sweep", marketModel, "--vary", "target=0:8:600", "--method", "kkt", "--starts", "20", "--workers", "1", "--out", dir}
}

func sameTables(t *testing.T, dir, reference string) {
	t.Helper()
	for _, name := range []string{"results.csv", "results.jsonl"} {
		if readFile(t, filepath.Join(dir, name)) != readFile(t, filepath.Join(reference, name)) {
			t.Errorf("%s differs from that of an unbroken local run", name)
		}
	}
}

func TestSweepWritesARowForEachCase(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	picture := filepath.Join(dir, "leader.svg")
	expect(t, 0, "45 rows: 35 optimal, 10 infeasible", smallSweep(dir, "--plot", picture)...)
	lines := strings.Split(readFile(t, filepath.Join(dir, "results.csv")), "\n")
	if lines[0] != "target,cap,status,leader,follower,method,seed,note,x,y" || len(lines) != 47 || !strings.HasPrefix(lines[2], "0,0.5,infeasible,,,auto,0,") {
		t.Errorf("the table begins %q, and has %d lines", lines[:3], len(lines))
	}
	if !strings.Contains(readFile(t, picture), "no answer") {
		t.Error("the picture marks no failure")
	}
}

func TestShardsTogetherGiveTheSameTable(t *testing.T) {
	whole, parts := t.TempDir(), t.TempDir()
	expect(t, 0, "45 rows", smallSweep(whole, "--workers", "1")...)
	expect(t, 0, "shard 2/4 is done", smallSweep(parts, "--shard", "2/4")...)
	if _, err := os.Stat(filepath.Join(parts, "results.csv")); err == nil {
		t.Error("one shard wrote a table")
	}
	var running []*process
	for i := range 3 { // another cut of the same folder, all at once
		running = append(running, spawn(t, nil, smallSweep(parts, "--shard", fmt.Sprintf("%d/3", i+1))...))
	}
	for _, p := range running {
		p.end(t, 0, "")
	}
	sameTables(t, parts, whole)
}

func TestSweepGoesOnAfterAnyEnd(t *testing.T) {
	reference := t.TempDir()
	expect(t, 0, "600 rows", longSweep(reference)...)
	atWork := func(t *testing.T, dir string) *process {
		p := spawn(t, nil, longSweep(dir)...)
		eventually(t, "a stored row", func() bool {
			info, err := os.Stat(filepath.Join(dir, "rows", "all.log"))
			return err == nil && info.Size() > 1000
		})
		return p
	}
	ends := map[string]func(*testing.T, string){
		"killed": func(t *testing.T, dir string) {
			p := atWork(t, dir)
			_ = p.Process.Kill()
			_ = p.Wait()
		},
		"interrupted": func(t *testing.T, dir string) {
			p := atWork(t, dir)
			if err := p.Process.Signal(os.Interrupt); err != nil {
				t.Skip(err)
			}
			p.end(t, 1, "interrupted")
		},
		"no room": func(t *testing.T, dir string) {
			if runtime.GOOS == "windows" {
				t.Skip("needs ulimit")
			}
			limited := []string{testenv.Program(t, "sh"), "-c", `ulimit -f 9 && exec "$@"`, "sh"}
			spawn(t, limited, longSweep(dir)...).end(t, 1, "the same command goes on from there")
		},
	}
	for name, end := range ends {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			end(t, dir)
			expect(t, 0, "of 600 rows already", longSweep(dir)...)
			sameTables(t, dir, reference)
			if lines := strings.Count(readFile(t, filepath.Join(dir, "rows", "all.log")), "\n"); lines > 601 {
				t.Errorf("%d rows were computed", lines)
			}
		})
	}
}

func TestSweepRefusesAnotherSweepsFolder(t *testing.T) {
	dir := t.TempDir()
	expect(t, 0, "45 rows", smallSweep(dir)...)
	other := writeFile(t, filepath.Join(t.TempDir(), "other.blp"), strings.Replace(readFile(t, marketModel), "1.5", "1.6", 1))
	expect(t, 2, "was made from another model: "+marketModel, slices.Replace(smallSweep(dir), 1, 2, other)...)
	expect(t, 2, "was made from another grid: target=0:8 in 5 values by", smallSweep(dir, "--vary", "seed=1,2")...)
	expect(t, 2, "method was auto, and is now kkt", smallSweep(dir, "--method", "kkt")...)
	expect(t, 0, "holds 45 of 45 rows already", smallSweep(dir, "--workers", "1")...)
}

func TestSweepRefusesBadCallsAndWritesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	for flags, words := range map[string]string{
		"":                                "nothing is varied",
		"--vary targt=1,2":                "did you mean target?",
		"--vary cap=1:2":                  "LO:HI:COUNT",
		"--vary cap=0:2:5:log":            "above zero",
		"--vary cap=1,2 --vary cap=3":     "varied twice",
		"--vary cap=1,2 --set cap=3":      "both set and varied",
		"--vary method=kkt,nope":          `no method "nope"`,
		"--vary seed=0.5":                 "whole number",
		"--vary cap=1,2 --method nope":    `no method "nope"`,
		"--vary cap=1,2 --from z=1":       `no variable "z"`,
		"--vary cap=1,2 --workers -1":     "workers",
		"--vary cap=0:1:99999999999":      "the limit",
		"--vary cap=1,2 --shard 0/4":      "I from 1 to N",
		"--vary cap=1,2 --on pbs":         "use --shard",
		"--vary cap=1,2 -- --time=5":      "need --on slurm",
		"--vary cap=1,2 --plot a.gif":     ".svg",
		"--sample cap=1:2":                "samples",
		"--sample cap=1:2:3 --samples 10": "NAME=LO:HI",
		"--cases absent.csv":              "absent.csv",
	} {
		expect(t, 2, words, append([]string{"sweep", marketModel, "--out", dir}, strings.Fields(flags)...)...)
		if _, err := os.Stat(dir); err == nil {
			t.Fatalf("%s made the folder", flags)
		}
	}
}
