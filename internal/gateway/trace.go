package gateway

import (
	"context"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/snmpclient"
)

// newDevice returns a device that, at the debug level, logs each SNMP exchange.
func newDevice(config device.Config, c *catalog.Catalog, log *slog.Logger) (*device.Device, error) {
	if log.Enabled(context.Background(), slog.LevelDebug) {
		t := tracer{log: log.With("target", config.Name), dialects: slices.Concat(slices.Collect(maps.Values(config.Dialects)), c.Dialects)}
		config.SNMP.Trace = t.trace
	}
	return device.New(config, c, log)
}

// A tracer names objects after every dialect that its router might speak, since
// the first exchanges are those that find out.
type tracer struct {
	log      *slog.Logger
	dialects []*catalog.Dialect
}

func (t tracer) trace(x snmpclient.Exchange) {
	attrs := []slog.Attr{slog.String("kind", x.Kind), slog.Duration("took", x.Duration), slog.String("request", t.list(x.Request, x.Kind == "SET"))}
	if x.Context != "" {
		attrs = append(attrs, slog.String("context", x.Context))
	}
	if x.Repetitions > 0 {
		attrs = append(attrs, slog.Int("repetitions", x.Repetitions))
	}
	if x.Err != nil {
		attrs = append(attrs, slog.String("cause", x.Err.Error()))
	} else {
		attrs = append(attrs, slog.String("reply", t.list(x.Reply, true)))
	}
	t.log.LogAttrs(context.Background(), slog.LevelDebug, "SNMP exchange", attrs...)
}

func (t tracer) list(varbinds []snmpclient.Varbind, values bool) string {
	texts := make([]string, len(varbinds))
	for i, vb := range varbinds {
		name, known := t.name(vb.Name)
		// A walk overshoots into other MIBs, and some of those hold communities.
		if texts[i] = name; values && known {
			texts[i] += "=" + vb.Value.String()
		}
	}
	return strings.Join(texts, " ")
}

// systemObjects are read whatever the dialects.
var systemObjects = []catalog.Object{
	{Name: "sysObjectID", OID: snmpclient.NewOID(1, 3, 6, 1, 2, 1, 1, 2)},
	{Name: "sysUpTime", OID: snmpclient.NewOID(1, 3, 6, 1, 2, 1, 1, 3)},
	{Name: "snmpEngineTime", OID: snmpclient.NewOID(1, 3, 6, 1, 6, 3, 10, 2, 1, 3)},
}

// name returns an instance's name, as in mplsTunnelName.1.0.1.2. One of an
// unknown object is given by its first arcs: its index, too, can be a community.
func (t tracer) name(oid snmpclient.OID) (name string, known bool) {
	for _, object := range t.objects(oid) {
		if index, ok := oid.CutPrefix(object.OID); ok && object.OID != "" {
			return strings.TrimSuffix(object.Name+"."+index.String(), "."), true
		}
	}
	const shown = 11
	if oid.Len() <= shown {
		return oid.String(), false
	}
	head, _ := oid.Split(shown)
	return head.String() + "...", false
}

// objects returns the objects that an instance could be of.
func (t tracer) objects(oid snmpclient.OID) []catalog.Object {
	candidates := slices.Clone(systemObjects)
	for _, d := range t.dialects {
		if d == nil || d.Root == "" {
			continue
		}
		candidates = append(candidates, d.Probe)
		for _, part := range d.Parts {
			if oid.HasPrefix(part.Entry.OID) {
				for _, source := range part.Sources {
					candidates = append(candidates, source.Objects...)
				}
			}
		}
	}
	return candidates
}
