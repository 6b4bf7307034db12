package main

import (
	"errors"
	"fmt"
	"io"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/mibgate/mibgate/internal/config"
)

// configFlags say where a command's configuration comes from.
type configFlags struct {
	file    string
	targets []string
}

func (f *configFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.file, "config", "c", "", "the configuration `FILE`")
	cmd.Flags().StringArrayVar(&f.targets, "target", nil, "a router as `NAME=ADDRESS`, with the community in SNMP_COMMUNITY, instead of a file (repeatable)")
	_ = cmd.MarkFlagFilename("config", "yaml", "yml") // fails only for a flag that does not exist
}

func (f *configFlags) load() (*config.Config, error) {
	switch {
	case f.file != "" && len(f.targets) > 0:
		return nil, errors.New("give --config or --target, not both")
	case f.file != "":
		return config.Load(f.file)
	case len(f.targets) > 0:
		return config.FromTargets(f.targets)
	}
	return nil, errors.New("give --config FILE, or --target NAME=ADDRESS with the community in SNMP_COMMUNITY")
}

// completeTargets offers the names of the configuration's routers.
func (f *configFlags) completeTargets(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	if c, err := f.load(); err == nil {
		for _, target := range c.Targets {
			names = append(names, target.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

// logFlags say what a command logs, and how.
type logFlags struct{ level, format string }

func (f *logFlags) register(cmd *cobra.Command, level string) {
	cmd.Flags().StringVar(&f.level, "log-level", level, "debug (with each SNMP exchange), info, warn or error")
	cmd.Flags().StringVar(&f.format, "log-format", "text", "text or json")
	for flag, words := range map[string][]string{"log-level": {"debug", "info", "warn", "error"}, "log-format": {"text", "json"}} {
		_ = cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp)) // as above
	}
}

func (f *logFlags) logger(w io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.level)) != nil {
		return nil, fmt.Errorf("--log-level %q: want debug, info, warn or error", f.level)
	}
	switch options := (&slog.HandlerOptions{Level: level}); f.format {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	}
	return nil, fmt.Errorf("--log-format %q: want text or json", f.format)
}
