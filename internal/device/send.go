package device

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/snmpclient"
)

// ErrRefused means that the router answered a SET with an error, which the
// chain also holds as a *snmpclient.StatusError.
var ErrRefused = errors.New("the router refused")

// transmit is the one place where a SET leaves the gateway.
func (t *transaction) transmit(varbinds []snmpclient.Varbind) error {
	return t.device.fenced(t.ctx, func(ctx context.Context) error {
		t.sent++
		return t.device.client.Set(ctx, varbinds)
	})
}

// read returns what the router holds for the instances that the steps write.
func (t *transaction) read(steps plan.Steps) (plan.Values, error) {
	names := steps.Names()
	read, err := reader{t.ctx, t.device}.Get(names)
	values := make(plan.Values, len(read))
	for i, v := range read {
		values[names[i]] = v
	}
	return values, err
}

// send brings one step about. If it fails, doubtful says whether some of the
// step may have taken effect all the same.
func (t *transaction) send(step plan.Step, undoing bool) (doubtful bool, err error) {
	for {
		if step.Action == plan.Create {
			step = step.Without(func(w plan.Write) bool { return t.omitted[omission{w.Object, w.Optional}] })
		}
		lost, err := t.deliver(step)
		refusal, refused := errors.AsType[*snmpclient.StatusError](err)
		if err == nil || !errors.Is(err, ErrRefused) || !refused {
			return true, err
		}
		if first, second, ok := step.Split(); ok && refusal.Status == snmpclient.TooBig {
			if _, err = t.send(first, undoing); err == nil {
				_, err = t.send(second, undoing)
			}
			return true, err
		}
		if spare := dispensable(step, refusal, undoing); len(spare) > 0 {
			if err := t.omit(spare, undoing); err != nil {
				return lost, err
			}
			continue
		}
		if step.Claims && !lost {
			if values, readErr := t.read(plan.Steps{step}); readErr == nil && !step.Untouched(values) {
				return false, fmt.Errorf("%s: %w by another manager", step.Path, plan.ErrTaken)
			}
		}
		// RFC 3416 has any other refusal change nothing. SNMPv1 says genErr for undoFailed.
		return lost || refusal.Status == snmpclient.UndoFailed || refusal.Status == snmpclient.GenErr && step.Action != plan.Create, err
	}
}

// deliver sends a step's PDU. After silence it reads back, and sends again only
// if the step has not taken effect; lost says that this happened.
func (t *transaction) deliver(step plan.Step) (lost bool, err error) {
	varbinds := step.Varbinds()
	for try := 0; len(varbinds) > 0; try++ {
		err = t.transmit(varbinds)
		refusal, refused := errors.AsType[*snmpclient.StatusError](err)
		switch {
		case err == nil:
			return lost, nil
		case refused:
			err = explain(step, refusal)
		default:
			err = fmt.Errorf("%s: %w", step.Path, err)
		}
		// A try that seemed lost may have arrived late, and be why this one is refused.
		if lost = lost || errors.Is(err, snmpclient.ErrNoReply); !lost {
			return false, err
		}
		values, readErr := t.read(plan.Steps{step})
		switch {
		case readErr != nil:
			return true, fmt.Errorf("%s: a SET went unanswered, and reading back failed: %w", step.Path, readErr)
		case step.Done(values):
			return true, nil
		case refused || !step.Untouched(values) || try > t.device.config.SNMP.Retries:
			return true, err
		}
	}
	return false, nil
}

// An omission is an object to leave out of creations: where it holds a default, or
// where it does not. That the one was refused says nothing of the other.
type omission struct {
	object   string
	optional bool
}

// dispensable returns the objects without which a refused creation may succeed:
// defaults that the agent lacks or has no room for, and in an undo, whatever the
// agent reports but does not let anyone write.
func dispensable(step plan.Step, refusal *snmpclient.StatusError, undoing bool) (objects []omission) {
	unwritable := slices.Contains([]snmpclient.Status{snmpclient.NotWritable, snmpclient.NoCreation, snmpclient.NoAccess, snmpclient.NoSuchName, snmpclient.ReadOnly}, refusal.Status)
	disliked := slices.Contains([]snmpclient.Status{snmpclient.WrongValue, snmpclient.WrongLength, snmpclient.BadValue, snmpclient.InconsistentValue}, refusal.Status)
	for _, w := range step.Writes {
		blamed := w.Name == refusal.Name && !w.Status
		spare := w.Optional && (refusal.Status == snmpclient.TooBig || blamed && (unwritable || disliked))
		if step.Action == plan.Create && (spare || undoing && blamed && (unwritable || w.Drifts)) {
			objects = append(objects, omission{w.Object, w.Optional})
		}
	}
	return objects
}

// omit leaves objects out of the transaction's creations from here on.
func (t *transaction) omit(objects []omission, undoing bool) error {
	for _, object := range objects {
		t.omitted[object] = true
	}
	if undoing {
		return nil
	}
	pending := t.record.Pending
	for i, step := range pending.Steps {
		if step.Action == plan.Create {
			pending.Steps[i] = step.Without(func(w plan.Write) bool { return w.Optional && t.omitted[omission{w.Object, true}] })
		}
	}
	return t.keep(pending)
}

var meanings = map[snmpclient.Status]string{
	snmpclient.TooBig:              "the request is too large for it, and cannot safely be split",
	snmpclient.NoSuchName:          "it has no such object, or does not let it be written",
	snmpclient.BadValue:            "it does not take that value",
	snmpclient.ReadOnly:            "it does not let the object be written",
	snmpclient.GenErr:              "it gave no reason",
	snmpclient.NoAccess:            "the community or user may not write the object",
	snmpclient.WrongType:           "it expects another type; check the dialect",
	snmpclient.WrongLength:         "the value is too long or too short for it",
	snmpclient.WrongEncoding:       "it could not decode the value",
	snmpclient.WrongValue:          "it never takes that value",
	snmpclient.NoCreation:          "it cannot create that instance",
	snmpclient.InconsistentValue:   "the value does not fit the rest of its configuration, or the entry is incomplete",
	snmpclient.ResourceUnavailable: "it is out of resources",
	snmpclient.CommitFailed:        "it could not apply the change",
	snmpclient.UndoFailed:          "it applied part of the change and could not take that back",
	snmpclient.AuthorizationError:  "the community or user may not write",
	snmpclient.NotWritable:         "it does not let the object be written",
	snmpclient.InconsistentName:    "it cannot create that instance as things stand",
}

// A refusalError puts a StatusError in words.
type refusalError struct {
	text  string
	cause *snmpclient.StatusError
}

func (e refusalError) Error() string   { return e.text }
func (e refusalError) Unwrap() []error { return []error{ErrRefused, e.cause} }

func explain(step plan.Step, refusal *snmpclient.StatusError) error {
	w := step.Writes[len(step.Writes)-1]
	if i := slices.IndexFunc(step.Writes, func(w plan.Write) bool { return w.Name == refusal.Name }); i >= 0 {
		w = step.Writes[i]
	}
	text := fmt.Sprintf("%s%s: %s %s.%s with %s", step.Path, w.Leaf, ErrRefused, w.Object, step.Index, refusal.Status)
	if meaning := meanings[refusal.Status]; meaning != "" {
		text += " (" + meaning + ")"
	}
	return refusalError{text, refusal}
}
