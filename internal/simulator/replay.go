package simulator

import (
	"time"

	"github.com/mibgate/mibgate/snmpclient"
)

// Replay returns a router that has just the recorded values, as they are, except
// that sysUpTime runs on. It knows the standard modules' names and write rules.
func Replay(recorded []snmpclient.Varbind) *Router {
	r := bare().Clone()
	r.booted = time.Now()
	r.defineMPLS(P2MPDraftRoot)
	r.defineExtensions()
	r.Update(func(tx *Tx) {
		for _, vb := range recorded {
			o, index := tx.mib.split(vb.Name)
			tx.put(o, index, Exact(vb.Value))
		}
		if uptime := tx.Get("sysUpTime", Scalar); uptime.Type == snmpclient.TimeTicks {
			tx.Put("sysUpTime", Scalar, Counter(uptime.Number, ticksPerSecond))
		}
	})
	return r
}
