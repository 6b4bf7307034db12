package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
)

// A release sets these with -ldflags "-X main.version=... -X main.commit=...".
// Otherwise they are what the go command recorded.
var version, commit string

func buildVersion() string {
	v, c := version, commit
	if info, ok := debug.ReadBuildInfo(); ok {
		v = cmp.Or(v, info.Main.Version)
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				c = cmp.Or(c, setting.Value)
			}
		}
	}
	// go install records no revision, but a pseudo-version ends in one.
	const short = 12
	if tail := v[strings.LastIndex(v, "-")+1:]; len(tail) == short && strings.Trim(tail, "0123456789abcdef") == "" {
		c = cmp.Or(c, tail)
	}
	return fmt.Sprintf("%s (commit %s, %s)", cmp.Or(v, "(devel)"), cmp.Or(c[:min(len(c), short)], "unknown"), runtime.Version())
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version and commit",
		Args:  cobra.NoArgs,
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "mibgate", buildVersion()) },
	}
}
