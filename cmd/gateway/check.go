package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

func newCheckCommand() *cobra.Command {
	var source configFlags
	var logging logFlags
	var offline bool
	cmd := &cobra.Command{
		Use:   "check [TARGET...]",
		Short: "Check the configuration, and then that each router answers",
		Long: "Check the configuration. Then, unless offline, say for each router whether it answers,\n" +
			"which dialects it speaks and how many rows it has. Any problem makes the exit status 1.",
		Example:           "  gateway check --config gateway.yaml --offline\n  gateway check --config gateway.yaml pe1 pe2",
		ValidArgsFunction: source.completeTargets,
		RunE: func(cmd *cobra.Command, names []string) error {
			c, checker, targets, err := openChecker(cmd, &source, &logging, names)
			if err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "The configuration is good: %s, %s.\n", quantity(len(c.Targets), "target"), quantity(len(c.Users), "user"))
			if offline {
				return nil
			}
			return surveyAll(cmd.Context(), checker, targets, cmd.OutOrStdout(), newProgress(cmd.ErrOrStderr(), len(targets)))
		},
	}
	source.register(cmd)
	logging.register(cmd, "error")
	cmd.Flags().BoolVar(&offline, "offline", false, "check the configuration only, and contact no router")
	return cmd
}

// choose returns the targets with those names, or all if there are no names.
func choose(targets []config.Target, names []string) ([]config.Target, error) {
	if len(names) == 0 {
		return targets, nil
	}
	for _, name := range names {
		if !slices.ContainsFunc(targets, func(t config.Target) bool { return t.Name == name }) {
			return nil, fmt.Errorf("the configuration has no target %q", name)
		}
	}
	return slices.DeleteFunc(slices.Clone(targets), func(t config.Target) bool { return !slices.Contains(names, t.Name) }), nil
}

// surveyAll reads the routers side by side, and reports on each as it is done.
func surveyAll(ctx context.Context, checker *gateway.Checker, targets []config.Target, out io.Writer, progress *progress) error {
	const atOnce = 64
	type result struct {
		text string
		good bool
	}
	results, slots := make(chan result, len(targets)), make(chan struct{}, atOnce)
	go func() {
		for _, target := range targets {
			slots <- struct{}{}
			go func() {
				defer func() { <-slots }()
				if survey, err := checker.Survey(ctx, target); err != nil {
					results <- result{text: "FAIL " + value.Printable(err.Error())}
				} else {
					results <- result{text: "ok   " + target.Name + ": " + describeSurvey(survey), good: true}
				}
			}()
		}
	}()
	failed := 0
	for range targets {
		r := <-results
		if progress.clear(); ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if fmt.Fprintln(out, r.text); !r.good {
			failed++
		}
		progress.advance(failed)
	}
	if failed > 0 {
		return fmt.Errorf("%d of %s failed", failed, quantity(len(targets), "router"))
	}
	return nil
}

func describeSurvey(s gateway.Survey) string {
	var dialects, rows []string
	for _, family := range slices.Sorted(maps.Keys(s.Dialects)) {
		dialects = append(dialects, family+" "+s.Dialects[family])
	}
	for _, count := range s.Rows {
		rows = append(rows, fmt.Sprintf("%d %s", count.Rows, listName(count.List)))
	}
	if rows == nil {
		rows = []string{"none"}
	}
	if n := s.UndecodableRows + s.UndecodableValues; n > 0 {
		rows = append(rows, fmt.Sprintf("%d undecodable (see --log-level warn)", n))
	}
	return "answers\n     dialects: " + strings.Join(dialects, ", ") + "\n     rows: " + strings.Join(rows, ", ")
}

// listName returns the short name of a list, as in te/tunnels.
func listName(list *tree.Node) string { return list.Below(nil)[0].Name + "/" + list.Parent.Name }

func quantity(n int, thing string) string {
	if n != 1 {
		thing += "s"
	}
	return fmt.Sprintf("%d %s", n, thing)
}

// openChecker loads and checks the configuration, and picks the named targets from it.
func openChecker(cmd *cobra.Command, source *configFlags, logging *logFlags, names []string) (*config.Config, *gateway.Checker, []config.Target, error) {
	log, err := logging.logger(cmd.ErrOrStderr())
	if err != nil {
		return nil, nil, nil, err
	}
	c, err := source.load()
	if err != nil {
		return nil, nil, nil, err
	}
	checker, err := gateway.NewChecker(c, log)
	if err != nil {
		return nil, nil, nil, err
	}
	targets, err := choose(c.Targets, names)
	return c, checker, targets, err
}
