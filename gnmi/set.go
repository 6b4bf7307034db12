package gnmi

import (
	"context"
	"errors"
	"time"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/gnmi/proto/gnmi_ext"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/journal"
	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
	"github.com/mibgate/mibgate/snmpclient"
)

// Set applies a request to one router as one transaction, and logs one line of it.
func (s *service) Set(ctx context.Context, r *gpb.SetRequest) (*gpb.SetResponse, error) {
	began := time.Now()
	router, sets, logged, err := s.set(ctx, r)
	if err = setStatus(err); !logged {
		s.audit(ctx, r, router, sets, time.Since(began), err)
	}
	if err != nil {
		return nil, err
	}
	return &gpb.SetResponse{Prefix: r.GetPrefix(), Response: operations(r), Timestamp: time.Now().UnixNano()}, nil
}

// set says with logged that the router's owner in a cluster has logged the Set.
func (s *service) set(ctx context.Context, r *gpb.SetRequest) (router string, sets int, logged bool, err error) {
	targets, err := s.targets(ctx, r.GetPrefix())
	switch {
	case err != nil:
		return r.GetPrefix().GetTarget(), 0, false, err
	case targets.all:
		return everyRouter, 0, false, status.Error(codes.InvalidArgument, "a Set is one transaction on one router, so its target cannot be *")
	case s.Cluster != nil:
		logged, err = s.forwardSet(ctx, targets, r)
	default:
		sets, err = s.setOn(ctx, targets.routers[0], r)
	}
	return targets.names[0], sets, logged, err
}

func (s *service) setOn(ctx context.Context, router *device.Device, r *gpb.SetRequest) (sets int, err error) {
	change, err := parseExtensions(r)
	if err != nil {
		return 0, err
	}
	edits, err := request.Edits(s.Catalog.Schema, r)
	if err != nil {
		return 0, err
	}
	if len(operations(r)) > 0 {
		change.Editor = device.Fixed(edits)
	}
	ctx, cancel := beforeDeadline(ctx)
	defer cancel()
	return router.Set(ctx, change)
}

// operations returns a result for each operation, in the order in which they apply.
func operations(r *gpb.SetRequest) (results []*gpb.UpdateResult) {
	for _, path := range r.GetDelete() {
		results = append(results, &gpb.UpdateResult{Path: path, Op: gpb.UpdateResult_DELETE})
	}
	for _, update := range r.GetReplace() {
		results = append(results, &gpb.UpdateResult{Path: update.GetPath(), Op: gpb.UpdateResult_REPLACE})
	}
	for _, update := range r.GetUpdate() {
		results = append(results, &gpb.UpdateResult{Path: update.GetPath(), Op: gpb.UpdateResult_UPDATE})
	}
	return results
}

// maxIDLength bounds the names that clients choose and the journal keeps.
const maxIDLength = 256

func parseExtensions(r *gpb.SetRequest) (change device.Change, err error) {
	for _, extension := range r.GetExtension() {
		switch commit, master := extension.GetCommit(), extension.GetMasterArbitration(); {
		case commit != nil && change.Commit != nil, master != nil && change.Master != nil:
			err = status.Error(codes.InvalidArgument, "an extension is given twice")
		case max(len(commit.GetId()), len(master.GetRole().GetId())) > maxIDLength:
			err = status.Errorf(codes.InvalidArgument, "the id of a commit or a role has at most %d bytes", maxIDLength)
		case commit != nil:
			change.Commit, err = parseCommit(commit, len(operations(r)) > 0)
		case master == nil:
			err = unsupportedExtension(extension, "Set")
		case master.GetElectionId() == nil:
			err = status.Error(codes.InvalidArgument, "master arbitration needs an election id")
		default:
			id := master.GetElectionId()
			change.Master = &device.Master{Role: master.GetRole().GetId(), ID: journal.ElectionID{High: id.GetHigh(), Low: id.GetLow()}}
		}
		if err != nil {
			return change, err
		}
	}
	return change, nil
}

func parseCommit(given *gnmi_ext.Commit, edits bool) (*device.Commit, error) {
	const defaultRollback = 10 * time.Minute
	commit := &device.Commit{ID: given.GetId()}
	var rollback *durationpb.Duration
	switch {
	case commit.ID == "":
		return nil, status.Error(codes.InvalidArgument, "the commit extension needs an id")
	case given.GetCommit() != nil:
		commit.Action, rollback = device.Begin, given.GetCommit().GetRollbackDuration()
	case given.GetConfirm() != nil:
		commit.Action = device.Confirm
	case given.GetCancel() != nil:
		commit.Action = device.Cancel
	case given.GetSetRollbackDuration() != nil:
		commit.Action, rollback = device.Reschedule, given.GetSetRollbackDuration().GetRollbackDuration()
	default:
		return nil, status.Error(codes.InvalidArgument, "the commit extension needs an action")
	}
	switch commit.Rollback = rollback.AsDuration(); {
	case edits && commit.Action != device.Begin:
		return nil, status.Error(codes.InvalidArgument, "a commit cannot be amended: send confirm, cancel and set_rollback_duration without paths")
	case commit.Rollback == 0 && commit.Action == device.Begin:
		commit.Rollback = defaultRollback // gnmic sends 0 when it is given none
	case commit.Rollback < 0, commit.Rollback == 0 && commit.Action == device.Reschedule:
		return nil, status.Error(codes.InvalidArgument, "the rollback duration must be above 0")
	}
	return commit, nil
}

// setCodes is in order of precedence. It follows section 3.4.7 of the
// specification where that names a code.
var setCodes = []struct {
	causes []error
	code   codes.Code
}{
	{[]error{device.ErrUnsettled}, codes.DataLoss},
	{[]error{device.ErrFenced}, codes.Unavailable},
	{[]error{device.ErrPending, device.ErrNoCommit, plan.ErrInUse, plan.ErrDisruptive}, codes.FailedPrecondition},
	{[]error{device.ErrNotWritable, device.ErrNotMaster, plan.ErrReadOnly}, codes.PermissionDenied},
	{[]error{request.ErrInvalid, plan.ErrInvalid, device.ErrWrongCommit}, codes.InvalidArgument},
	{[]error{tree.ErrUnknownPath, plan.ErrNoEntry}, codes.NotFound},
	{[]error{request.ErrUnsupported}, codes.Unimplemented},
	{[]error{device.ErrTooManyRoles}, codes.ResourceExhausted},
	{[]error{context.DeadlineExceeded}, codes.DeadlineExceeded},
	{[]error{context.Canceled}, codes.Canceled},
	{[]error{snmpclient.ErrNoReply}, codes.Unavailable},
	{[]error{device.ErrUndone, plan.ErrTaken}, codes.Aborted},
}

func setStatus(err error) error {
	for _, known := range setCodes {
		for _, cause := range known.causes {
			if !errors.Is(err, cause) {
				continue
			}
			code := known.code
			if refusal, ok := errors.AsType[*snmpclient.StatusError](err); ok && code == codes.Aborted &&
				(refusal.Status == snmpclient.NoAccess || refusal.Status == snmpclient.AuthorizationError) {
				code = codes.PermissionDenied
			}
			return status.Error(code, value.Printable(err.Error()))
		}
	}
	return statusOf(err)
}
