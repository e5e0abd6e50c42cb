package main

import (
	"github.com/spf13/cobra"

	"github.com/stackel/stackel/solverlib"
)

// solverFlags is the flags that steer a solve.
type solverFlags struct {
	options                  solverlib.Options
	sets, from, methodOption []string
}

func (f *solverFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.options.Method, "method", "auto", "the method; stackel methods lists them")
	flags.StringArrayVar(&f.sets, "set", nil, "override a param, as `NAME=VALUE`, such as c=[1,2]")
	flags.StringArrayVar(&f.from, "from", nil, "start a variable at a value, as `NAME=VALUE`")
	flags.StringArrayVar(&f.methodOption, "option", nil, "set one of the method's own options, as `NAME=VALUE`")
	flags.Float64Var(&f.options.Tolerance, "tolerance", 0, "tolerance of the method's test of convergence; never of the check")
	flags.IntVar(&f.options.Starts, "starts", 0, "number of starts of a local method")
	flags.IntVar(&f.options.Points, "points", 0, "number of points to aim at on a front")
	flags.Uint64Var(&f.options.Seed, "seed", 0, "seed of the random starts")
	flags.DurationVar(&f.options.TimeLimit, "time-limit", 0, "stop after this time, such as 10s, with the best point so far")
	flags.IntVar(&f.options.Workers, "workers", 0, "number of cores to use (default all); the answer does not depend on it")
	completeFlag(cmd, "method", completeMethod)
}

// solveOptions returns the options that the flags give; --set belongs to the model.
func (f *solverFlags) solveOptions() (*solverlib.Options, error) {
	options := f.options
	var err error
	if options.From, err = namedValues("--from", f.from); err != nil {
		return nil, err
	}
	options.MethodOptions, err = namedValues("--option", f.methodOption)
	return &options, err
}

func solveCommand() *cobra.Command {
	var (
		flags  solverFlags
		files  resultFiles
		asJSON bool
	)
	cmd := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Solve a model, and check the answer",
		Long: `Solve a model, and check that the follower would choose the answer. MODEL is a
.blp file, the .mps or .aux file of a MibS instance, or a name that
stackel catalog lists.

The exit status is 0 for an optimal or solved result, 1 for any other result,
and 2 for a bad model or call. An interrupt ends the solve with its best point.`,
		Example: `  stackel solve fbactr/tp1
  stackel solve market.blp --set target=4 --method ir --starts 20 --json
  stackel solve market.blp --plot market.pdf --csv market.csv`,
		Args:              exactlyOne("MODEL"),
		ValidArgsFunction: firstOnly(completeModel),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := files.check(); err != nil {
				return err
			}
			options, err := flags.solveOptions()
			if err != nil {
				return err
			}
			model, err := openModel(args[0], flags.sets)
			if err != nil {
				return err
			}
			if len(flags.sets) == 0 {
				startAsInCatalog(args[0], options)
			}
			ctx, done := watched(cmd, newConsole(cmd))
			result, err := solverlib.Solve(ctx, model, options)
			done()
			if err != nil {
				return err
			}
			if err := printOutcome(cmd.OutOrStdout(), result, asJSON); err != nil {
				return err
			}
			err = files.write(cmd.Context(), result)
			if result.Status.OK() {
				return err
			}
			if err != nil { // most likely there is nothing to draw, which is no fault of the call
				cmd.PrintErrln("stackel:", err)
			}
			return exitStatus(exitFailed)
		},
	}
	flags.register(cmd)
	files.register(cmd)
	cmd.Flags().BoolVar(&flags.options.WorstCase, "worst-case", false, "also report the leader's worst among the follower's optimal answers")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result document")
	return cmd
}
