package plan_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	gpb "github.com/openconfig/gnmi/proto/gnmi"

	"github.com/mibgate/mibgate/internal/plan"
	"github.com/mibgate/mibgate/internal/request"
	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/tree"
)

// The operations that FuzzSet picks from.
const (
	update = iota
	replace
	remove
	operations
)

// FuzzSet takes a path and a payload through the parser and the planner. It holds
// that a refusal is of a kind that has a code, and that a plan can be undone from
// each of its steps.
func FuzzSet(f *testing.F) {
	var routers []plan.Router
	for _, simulated := range []*simulator.Router{simulator.Empty(), simulator.RFC3812(), simulator.P2MPRoot(simulator.P2MPDraftRoot)} {
		router, _ := plan.RouterOf(f, simulated)
		router.AllowDisruption = true
		routers = append(routers, router)
	}
	addSeeds(f, routers)
	f.Fuzz(func(t *testing.T, choice uint8, text string, payload []byte) {
		path, err := request.ParsePath(text)
		if err != nil {
			return
		}
		r := &gpb.SetRequest{}
		switch given := []*gpb.Update{{Path: path, Val: &gpb.TypedValue{Value: &gpb.TypedValue_JsonVal{JsonVal: payload}}}}; choice % operations {
		case update:
			r.Update = given
		case replace:
			r.Replace = given
		case remove:
			r.Delete = []*gpb.Path{path}
		}
		router := routers[int(choice/operations)%len(routers)]
		edits, err := request.Edits(router.Catalog.Schema, r)
		if err != nil {
			wantKind(t, err, request.ErrInvalid, request.ErrUnsupported, tree.ErrUnknownPath, tree.ErrBadKey)
			return
		}
		steps, err := plan.Make(router, slices.DeleteFunc(edits, func(e plan.Edit) bool { return tree.Origin(e.Node.Module) != tree.Native }))
		if err != nil {
			wantKind(t, err, plan.ErrInvalid, plan.ErrNoEntry, plan.ErrReadOnly, plan.ErrInUse)
			return
		}
		checkUndo(t, router.Reader, steps)
	})
}

func addSeeds(f *testing.F, routers []plan.Router) {
	f.Helper()
	add := func(path string, payload []byte) {
		for choice := range len(routers) * operations {
			f.Add(uint8(choice), path, payload)
		}
	}
	names, err := filepath.Glob(filepath.Join("..", "..", "examples", "set", "*", "create.yaml"))
	if err != nil || len(names) == 0 {
		f.Fatalf("there are no examples: %v", err)
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			f.Fatal(err)
		}
		r, err := request.ParseFile(text)
		if err != nil {
			f.Fatal(err)
		}
		for _, u := range r.GetUpdate() {
			matches, err := routers[0].Catalog.Schema.Resolve(tree.Native, u.GetPath().GetElem())
			if err != nil {
				f.Fatal(err)
			}
			add(matches[0].String(), u.GetVal().GetJsonVal())
		}
	}
	add("/", []byte(`{"te": {"global": {"config": {"notification-max-rate": 1e2}}}}`))
	add("/te/resources/resource", []byte(`{"resource": [{"config": {"index": 5, "max-rate": "64"}}]}`))
	add("/te/explicit-hops/hop[list=1][path-option=1][index=1]/config/as-number", []byte(`65000`))
	add("/network-instances/network-instance[name=DEFAULT]/mpls/global/config/ttl-propagation", []byte(`true`))
}

func wantKind(t *testing.T, err error, kinds ...error) {
	t.Helper()
	if !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
		t.Fatalf("the error is of no known kind: %v", err)
	}
}

func checkUndo(t *testing.T, reader plan.Reader, steps plan.Steps) {
	t.Helper()
	names := steps.Names()
	read, err := reader.Get(names)
	if err != nil {
		t.Fatal(err)
	}
	values := plan.Values{}
	for i, name := range names {
		values[name] = read[i]
	}
	for i, step := range steps {
		for _, w := range step.Writes {
			values[w.Name] = w.To
		}
		if undo, err := steps.Undo(values, true); err != nil || len(undo) > len(steps) {
			t.Fatalf("after step %d of %d, the undo has %d: %v", i+1, len(steps), len(undo), err)
		}
	}
}
