package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/stackel/stackel/solverlib"
)

func methodsCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "methods [NAME]",
		Short:             "List the methods, or the options of one",
		Args:              atMostOne,
		ValidArgsFunction: firstOnly(completeMethod),
		RunE: func(cmd *cobra.Command, args []string) error {
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			found := false
			for _, m := range solverlib.Methods() {
				if len(args) == 0 {
					fmt.Fprintf(table, "%s\t%s\n", m.Name, m.Summary)
				} else if m.Name == args[0] {
					describeMethod(table, m)
					found = true
				}
			}
			if len(args) > 0 && !found {
				return fmt.Errorf("there is no method %q; stackel methods lists them", args[0])
			}
			return table.Flush()
		},
	}
}

func describeMethod(table io.Writer, m solverlib.MethodInfo) {
	fmt.Fprintf(table, "%s: %s\n", m.Name, m.Summary)
	if len(m.Options) > 0 {
		fmt.Fprint(table, "\noption\tdefault\tmeaning\n")
	}
	for _, o := range m.Options {
		if len(o.Choices) > 0 {
			o.Help += " (" + strings.Join(o.Choices, ", ") + ")"
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", o.Name, o.Default, o.Help)
	}
}
