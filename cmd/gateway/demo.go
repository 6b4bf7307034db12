package main

import (
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/demo"
)

func newDemoCommand() *cobra.Command {
	var logging logFlags
	var once bool
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Run simulated routers and a gateway on loopback, and show what gNMI reads",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			log, err := logging.logger(cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			listen, http := anyPort, anyPort
			if !once {
				listen, http = ifFree(config.DefaultListen), ifFree("127.0.0.1:9340")
			}
			d, err := demo.Start(listen, http, log)
			if err != nil {
				return err
			}
			defer d.Close()
			summary, err := d.Summary(cmd.Context())
			if fmt.Fprint(cmd.OutOrStdout(), summary); err != nil || once {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "\n%s\nServing until Ctrl-C.\n", d.Guide())
			return d.Flap(cmd.Context(), demo.FlapPeriod)
		},
	}
	logging.register(cmd, "info")
	cmd.Flags().BoolVar(&once, "once", false, "use free ports, and exit after the summary")
	return cmd
}

const anyPort = "127.0.0.1:0"

// ifFree returns the address, or if something listens there already, anyPort.
func ifFree(address string) string {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return anyPort
	}
	_ = listener.Close()
	return address
}
