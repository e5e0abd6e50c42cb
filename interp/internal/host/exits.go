package host

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"maps"
	"os"
	"reflect"
)

// logTable also points the standard logger, which the process has only one of, at
// the console.
func (h *Host) logTable() map[string]any {
	log.SetOutput(h.Stderr())
	log.SetFlags(log.LstdFlags)
	log.SetPrefix("")
	return map[string]any{
		"log.Fatal":             func(a ...any) { fatal(log.Default(), fmt.Sprint(a...)) },
		"log.Fatalln":           func(a ...any) { fatal(log.Default(), fmt.Sprintln(a...)) },
		"log.Fatalf":            func(format string, a ...any) { fatal(log.Default(), fmt.Sprintf(format, a...)) },
		"(*log.Logger).Fatal":   func(l *log.Logger, a ...any) { fatal(l, fmt.Sprint(a...)) },
		"(*log.Logger).Fatalln": func(l *log.Logger, a ...any) { fatal(l, fmt.Sprintln(a...)) },
		"(*log.Logger).Fatalf":  func(l *log.Logger, format string, a ...any) { fatal(l, fmt.Sprintf(format, a...)) },
	}
}

func fatal(logger *log.Logger, message string) {
	logger.Print(message)
	exit(1)
}

// flagTable gives the cells a flag.CommandLine of their own, and the functions that use it.
func (h *Host) flagTable() map[string]any {
	newFlagSet := func(name string, handling flag.ErrorHandling) *flag.FlagSet {
		flags := flag.NewFlagSet(name, handling)
		flags.SetOutput(h.Stderr())
		return flags
	}
	commandLine := newFlagSet(h.args[0], flag.ExitOnError)
	usage := commandLine.Usage
	commandLine.Usage = func() { usage() }

	table := map[string]any{}
	for method, bound := range reflect.ValueOf(commandLine).Methods() {
		table["flag."+method.Name] = reflect.MakeFunc(bound.Type(), func(args []reflect.Value) []reflect.Value {
			return reflect.ValueOf(commandLine).Method(method.Index).Call(args)
		}).Interface()
	}
	maps.Copy(table, map[string]any{
		"flag.CommandLine": &commandLine, "flag.Usage": &usage, "flag.NewFlagSet": newFlagSet,
		"flag.Parse":            func() { _ = h.parseFlags(commandLine, h.args[1:]) }, // it exits on an error
		"(*flag.FlagSet).Parse": h.parseFlags,
	})
	return table
}

func (h *Host) parseFlags(flags *flag.FlagSet, args []string) error {
	if flags.Output() == os.Stderr {
		flags.SetOutput(h.Stderr())
	}
	if flags.ErrorHandling() != flag.ExitOnError {
		return flags.Parse(args)
	}
	flags.Init(flags.Name(), flag.ContinueOnError)
	defer flags.Init(flags.Name(), flag.ExitOnError)
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		exit(0)
	} else if err != nil {
		exit(2)
	}
	return nil
}
