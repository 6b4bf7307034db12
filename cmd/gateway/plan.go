package main

import (
	"errors"
	"fmt"
	"io"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/spf13/cobra"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/textfile"
)

func newPlanCommand() *cobra.Command {
	var source configFlags
	var logging logFlags
	var change changeFlags
	cmd := &cobra.Command{
		Use:   "plan [TARGET]",
		Short: "Print the SNMP SETs that a change would send, and send none",
		Long: "Read a router and print the SNMP SETs that a change would send it, marking those that would\n" +
			"interrupt traffic. The change is given as to gnmic set. If Set would refuse it, the exit status is 1.",
		Example: "  gateway plan --config gateway.yaml pe1 --request-file examples/set/rfc3812/create.yaml\n" +
			"  gateway plan --config gateway.yaml pe1 --delete '/te/resources/resource[index=5]'",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: source.completeTargets,
		RunE: func(cmd *cobra.Command, names []string) error {
			set, err := change.request()
			if err != nil {
				return err
			}
			_, checker, targets, err := openChecker(cmd, &source, &logging, names)
			if err != nil {
				return err
			}
			if len(targets) != 1 {
				return fmt.Errorf("name the router to plan for; the configuration has %s", quantity(len(targets), "target"))
			}
			preview, err := checker.Preview(cmd.Context(), targets[0], set)
			if err == nil || len(preview.Steps) > 0 {
				printPreview(cmd.OutOrStdout(), targets[0].Name, preview)
			}
			if err == nil && !targets[0].Write {
				fmt.Fprintf(cmd.OutOrStdout(), "Set will refuse it until %s has write: true.\n", targets[0].Name)
			}
			return err
		},
	}
	source.register(cmd)
	logging.register(cmd, "error")
	change.register(cmd)
	return cmd
}

// changeFlags are those of gnmic set that say what to change.
type changeFlags struct {
	file                        string
	deletes                     []string
	replacePaths, replaceValues []string
	updatePaths, updateValues   []string
}

func (f *changeFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.file, "request-file", "", "a gnmic request `FILE`, in YAML or JSON")
	flags.StringArrayVar(&f.deletes, "delete", nil, "a `PATH` to delete (repeatable)")
	flags.StringArrayVar(&f.replacePaths, "replace-path", nil, "a `PATH` to replace (repeatable)")
	flags.StringArrayVar(&f.replaceValues, "replace-value", nil, "the `VALUE` for each --replace-path")
	flags.StringArrayVar(&f.updatePaths, "update-path", nil, "a `PATH` to update (repeatable)")
	flags.StringArrayVar(&f.updateValues, "update-value", nil, "the `VALUE` for each --update-path")
}

func (f *changeFlags) request() (*gpb.SetRequest, error) {
	set := &gpb.SetRequest{}
	if f.file != "" {
		text, err := textfile.Read(f.file)
		if err != nil {
			return nil, err
		}
		if set, err = request.ParseFile(text); err != nil {
			return nil, fmt.Errorf("%s: %w", f.file, err)
		}
	}
	for _, text := range f.deletes {
		path, err := request.ParsePath(text)
		if err != nil {
			return nil, fmt.Errorf("--delete: %w", err)
		}
		set.Delete = append(set.Delete, path)
	}
	err := errors.Join(addUpdates(&set.Replace, "replace", f.replacePaths, f.replaceValues), addUpdates(&set.Update, "update", f.updatePaths, f.updateValues))
	if err == nil && len(set.Delete)+len(set.Replace)+len(set.Update) == 0 {
		err = errors.New("give a change with --request-file, --delete, --replace-path or --update-path")
	}
	return set, err
}

func addUpdates(updates *[]*gpb.Update, op string, paths, values []string) error {
	if len(paths) != len(values) {
		return fmt.Errorf("give one --%[1]s-value for each --%[1]s-path", op)
	}
	for i, path := range paths {
		update, err := request.ParseUpdate(path, values[i])
		if err != nil {
			return fmt.Errorf("--%s-path: %w", op, err)
		}
		*updates = append(*updates, update)
	}
	return nil
}

func printPreview(w io.Writer, router string, preview device.Preview) {
	sets := 0
	for _, step := range preview.Steps {
		lines, mark := step.Lines(preview.Profile.Describe), ""
		if len(lines) == 0 {
			continue
		}
		if sets++; step.Interrupts {
			mark = "  ** INTERRUPTS TRAFFIC **"
		}
		fmt.Fprintf(w, "SET %d: %s %s%s\n", sets, step.Action, step.Path, mark)
		for _, line := range lines {
			fmt.Fprintln(w, "   ", line)
		}
	}
	fmt.Fprintf(w, "The change takes %s to %s. None was sent.\n", quantity(sets, "SET"), router)
}
