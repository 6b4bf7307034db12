package gateway

import (
	"context"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/request"
)

// Preview reads one router and returns what a Set would send it, as device.Preview does.
func (c *Checker) Preview(ctx context.Context, target config.Target, r *gpb.SetRequest) (device.Preview, error) {
	edits, err := request.Edits(c.catalog.Schema, r)
	if err != nil {
		return device.Preview{}, err
	}
	wanted, err := c.config.Device(target, c.catalog)
	if err != nil {
		return device.Preview{}, err
	}
	wanted.Write, wanted.StateDir = false, ""
	d, err := newDevice(wanted, c.catalog, c.log)
	if err != nil {
		return device.Preview{}, err
	}
	defer d.Close()
	return d.Preview(ctx, device.Fixed(edits))
}
