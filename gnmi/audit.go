package gnmi

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"strings"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"google.golang.org/grpc/status"
)

// audit logs who asked what of which router, and what came of it.
func (s *service) audit(ctx context.Context, r *gpb.SetRequest, router string, sets int, took time.Duration, err error) {
	outcome, level := status.Convert(err), slog.LevelInfo
	attrs := []slog.Attr{
		slog.String("caller", callerOf(ctx)), slog.String("target", router), slog.String("request", summary(r)),
		slog.String("outcome", outcome.Code().String()), slog.Int("sets", sets), slog.Duration("took", took),
	}
	if err != nil {
		attrs, level = append(attrs, slog.String("cause", outcome.Message())), slog.LevelWarn
	}
	s.Log.LogAttrs(ctx, level, "Set", attrs...)
}

// summary returns the start of each of a request's first operations.
func summary(r *gpb.SetRequest) string {
	const mostOperations, mostText = 16, 512
	var parts []string
	values := append(append(make([]*gpb.Update, len(r.GetDelete())), r.GetReplace()...), r.GetUpdate()...)
	for i, op := range operations(r) {
		if i == mostOperations {
			parts = append(parts, fmt.Sprintf("and %d more", len(values)-i))
			break
		}
		text := strings.ToLower(op.GetOp().String()) + " " + pathText(r.GetPrefix(), op.GetPath()) + valueText(values[i].GetVal())
		if len(text) > mostText {
			text = strings.ToValidUTF8(text[:mostText], "") + "..."
		}
		parts = append(parts, text)
	}
	change, _ := parseExtensions(r) // a bad one is the outcome's cause
	if c := change.Commit; c != nil {
		parts = append(parts, fmt.Sprintf("%s %s", [...]string{"commit", "confirm", "cancel", "set-rollback-duration"}[c.Action], c.ID))
	}
	if m := change.Master; m != nil {
		parts = append(parts, fmt.Sprintf("master %s %d:%d", m.Role, m.ID.High, m.ID.Low))
	}
	return strings.Join(parts, "; ")
}

// pathText spells a path as it was sent, whether or not it is valid.
func pathText(prefix, path *gpb.Path) string {
	var b strings.Builder
	for _, elem := range slices.Concat(prefix.GetElem(), path.GetElem()) {
		b.WriteString("/" + elem.GetName())
		for _, key := range slices.Sorted(maps.Keys(elem.GetKey())) {
			b.WriteString("[" + key + "=" + elem.GetKey()[key] + "]")
		}
	}
	return "/" + strings.TrimPrefix(b.String(), "/")
}

func valueText(v *gpb.TypedValue) string {
	if text := slices.Concat(v.GetJsonVal(), v.GetJsonIetfVal()); len(text) > 0 {
		return " " + strings.Join(strings.Fields(string(text)), " ")
	}
	if v == nil {
		return ""
	}
	return " " + v.String()
}
