package snmpclient

import (
	"fmt"
	"time"

	"github.com/gosnmp/gosnmp"
)

// An Exchange is one request on the wire with its outcome. It holds no
// credentials. Its slices are valid only until Config.Trace returns.
type Exchange struct {
	// Kind is GET, GETNEXT, GETBULK, SET, or DISCOVER for SNMPv3's engine discovery.
	Kind string
	// Context is the SNMPv3 context.
	Context string
	// Repetitions is a GETBULK's max-repetitions.
	Repetitions int
	// Request holds the names asked for and, in a SET, their values.
	Request []Varbind
	// Reply holds what the agent returned, unless it refused or stayed silent.
	Reply []Varbind
	// Err is nil, a *StatusError, ErrNoReply, the end of the caller's context,
	// or an error that names an SNMPv3 Report.
	Err error
	// Duration runs from sending, so it leaves out any wait for MaxInFlight.
	Duration time.Duration
}

var kindNames = map[gosnmp.PDUType]string{
	gosnmp.GetRequest: "GET", gosnmp.GetNextRequest: "GETNEXT", gosnmp.GetBulkRequest: "GETBULK", gosnmp.SetRequest: "SET",
}

func (c *Client) trace(r request, reply pdu, err error, took time.Duration) {
	x := Exchange{Kind: kindNames[r.kind], Context: c.config.Context, Repetitions: r.repetitions, Request: r.varbinds, Err: err, Duration: took}
	switch {
	case len(r.varbinds) == 0:
		x.Kind = "DISCOVER"
	case err != nil:
	case reply.kind == gosnmp.Report:
		x.Err = fmt.Errorf("the agent reported that %s", c.reason(reply.cause()))
	case reply.status != noError:
		_, x.Err = r.blame(reply)
	default:
		x.Reply = make([]Varbind, len(reply.varbinds))
		for i, vb := range reply.varbinds {
			x.Reply[i] = vb.public()
		}
	}
	c.config.Trace(x)
}
