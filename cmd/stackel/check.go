package main

import (
	"github.com/spf13/cobra"

	"github.com/stackel/stackel/solverlib"
)

func checkCommand() *cobra.Command {
	var (
		sets, at []string
		asJSON   bool
	)
	cmd := &cobra.Command{
		Use:   "check MODEL --at NAME=VALUE ...",
		Short: "Judge a point: is it feasible, and would the follower choose it?",
		Long: `Judge a point, such as one printed in a paper. The report lists the constraints
that the point breaks, and what the follower would do at the leader's choice.

The exit status is 0 if the point passes, 1 if not, and 2 for a bad model or call.`,
		Example:           "  stackel check market.blp --at x=1 --at y=[0,2.5]",
		Args:              exactlyOne("MODEL"),
		ValidArgsFunction: firstOnly(completeModel),
		RunE: func(cmd *cobra.Command, args []string) error {
			point, err := namedValues("--at", at)
			if err != nil {
				return err
			}
			model, err := openModel(args[0], sets)
			if err != nil {
				return err
			}
			ctx, done := watched(cmd, newConsole(cmd))
			judgement, err := solverlib.Check(ctx, model, point)
			done()
			if err != nil {
				return err
			}
			if err := printOutcome(cmd.OutOrStdout(), judgement, asJSON); err != nil {
				return err
			}
			if !judgement.Passed {
				return exitStatus(exitFailed)
			}
			return nil
		},
	}
	cmd.Flags().StringArrayVar(&at, "at", nil, "the value of a variable, as `NAME=VALUE`; every variable needs one")
	cmd.Flags().StringArrayVar(&sets, "set", nil, "override a param, as `NAME=VALUE`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the judgement as JSON")
	return cmd
}
