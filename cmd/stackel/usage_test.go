package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestBadCallsSayWhatIsWanted(t *testing.T) {
	for line, want := range map[string]string{
		"solve":                  "MODEL is missing\nusage: stackel solve MODEL",
		"run":                    "FILE is missing",
		"check a b":              `"b" is one too many`,
		"repl a":                 `"a" is one too many`,
		"solve a --mehtod ir":    "did you mean --method?",
		"run a.ipynb --chek":     "did you mean --check?",
		"solve a --colour":       "stackel solve --help",
		"solve a --time-limit 5": "such as 10s",
		"bench --seed -1":        "from 0 up",
		"completion tcsh":        "bash, fish, powershell, zsh",
		"run " + marketModel:     "use stackel solve",
	} {
		expect(t, exitBadInput, want, strings.Fields(line)...)
	}
	sweep := []string{"sweep", marketModel, "--out", t.TempDir()}
	expect(t, exitBadInput, "--samples COUNT", append(sweep, "--sample=cap=1:2")...)
	expect(t, exitBadInput, "by --method and varied", append(sweep, "--vary=method=ir,kkt", "--method=global")...)
}

func TestBadCallsOfANotebook(t *testing.T) {
	const notebook = `{"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": [
		{"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": "n := 1", "outputs": []}]}`
	dir := t.TempDir()
	path, page := writeFile(t, filepath.Join(dir, "n.ipynb"), notebook), filepath.Join(dir, "page.html")
	if err := os.Mkdir(page, 0o777); err != nil {
		t.Fatal(err)
	}
	expect(t, exitBadInput, "that is a folder", "run", path, "-o", page)
	expect(t, exitBadInput, "a parameter cannot be set", "run", path, "--set", "n=1.5")
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"sweep fbactr/tp1":    "fbactr/tp10",
		"bench case fbactr/t": "fbactr/tp10",
		"bench --method ir,k": "ir,kkt",
		"bench --measure i":   "iterations",
		"run a.ipynb --ch":    "--check",
	} {
		expect(t, 0, want, strings.Fields("__complete "+line)...)
	}
	expect(t, 0, "bash completion", "completion", "bash")
}

func TestRowNumbersOfPandasAndRAreNoCases(t *testing.T) {
	for text, exit := range map[string]int{
		",cap\n0,7\n1,8\n":                 0,
		"\"\",\"cap\"\n\"1\",7\n\"2\",8\n": 0,
		",cap\n1,7\n5,8\n":                 exitBadInput,
	} {
		dir := t.TempDir()
		want := map[int]string{0: "2 optimal", exitBadInput: "no heading"}[exit]
		expect(t, exit, want, "sweep", marketModel, "--cases", writeFile(t, filepath.Join(dir, "c.csv"), text), "--out", dir)
	}
}
