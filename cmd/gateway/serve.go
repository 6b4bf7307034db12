package main

import (
	"cmp"
	"context"
	"log/slog"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/gateway"
)

func newServeCommand() *cobra.Command {
	var source configFlags
	var logging logFlags
	var override config.Config
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the gateway",
		Long:  "Run the gateway. SIGHUP reloads targets and users; SIGTERM lets Sets finish and then stops.",
		Example: "  gateway serve --config gateway.yaml\n" +
			"  SNMP_COMMUNITY=public gateway serve --target pe1=192.0.2.1 --target pe2=192.0.2.2",
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			log, err := logging.logger(cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			return serve(cmd.Context(), log, func() (*config.Config, error) {
				c, err := source.load()
				if err == nil {
					c.Listen, c.HTTP, c.StateDir = cmp.Or(override.Listen, c.Listen), cmp.Or(override.HTTP, c.HTTP), cmp.Or(override.StateDir, c.StateDir)
				}
				return c, err
			})
		},
	}
	source.register(cmd)
	logging.register(cmd, "info")
	cmd.Flags().StringVar(&override.Listen, "listen", "", "serve gNMI on `HOST:PORT`, whatever the file says (default "+config.DefaultListen+")")
	cmd.Flags().StringVar(&override.HTTP, "http", "", "serve the status page and metrics on `HOST:PORT`, whatever the file says")
	cmd.Flags().StringVar(&override.StateDir, "state-dir", "", "keep certificates and the undo journal in `DIR`, whatever the file says")
	return cmd
}

func serve(ctx context.Context, log *slog.Logger, load func() (*config.Config, error)) error {
	hangups := make(chan os.Signal, 1)
	signal.Notify(hangups, syscall.SIGHUP)
	defer signal.Stop(hangups)

	c, err := load()
	if err != nil {
		return err
	}
	g, err := gateway.Start(c, log)
	if err != nil {
		return err
	}
	defer g.Close()
	attrs := []slog.Attr{slog.String("version", buildVersion()), slog.Int("targets", len(c.Targets))}
	for _, attr := range []slog.Attr{
		slog.String("gnmi", g.Address()), slog.String("ca", g.CAFile()), slog.String("http", g.HTTPAddress()),
		slog.String("traps", g.TrapAddress()), slog.String("engine-id", g.EngineID()),
	} {
		if attr.Value.String() != "" {
			attrs = append(attrs, attr)
		}
	}
	log.LogAttrs(ctx, slog.LevelInfo, "serving", attrs...)
	for {
		select {
		case <-hangups:
			_ = g.Reload(load) // which logs its outcome
		case err := <-g.Failed():
			return err
		case <-ctx.Done():
			log.Info("stopping, once any Set has finished")
			return nil
		}
	}
}
