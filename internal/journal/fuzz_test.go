package journal

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/mibgate/mibgate/internal/plan"
)

// FuzzDecode holds that a record which is taken can be kept again, and undone
// from before, amid and after its steps.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(version1))
	for _, action := range []plan.Action{plan.Create, plan.Destroy, plan.Suspend, plan.Resume, plan.Assume} {
		f.Add([]byte(strings.Replace(version1, string(plan.Change), string(action), 1)))
	}
	f.Add([]byte(`{"version":1,"pending":{"steps":[` +
		`{"action":"create","path":"/x","index":"1","writes":[{"oid":"1.3.1","to":"gauge32:5"},{"oid":"1.4.1","to":"integer:1","status":true}]},` +
		`{"action":"change","path":"/x","index":"1","writes":[{"oid":"1.3.1","from":"gauge32:5","to":"address:c0000201"}]}]}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		record, err := Decode(data)
		if err != nil {
			return
		}
		stored, err := record.Encode()
		if err != nil {
			t.Fatalf("it cannot be kept again: %v", err)
		}
		again, err := Decode(stored)
		if err != nil || !cmp.Equal(record.Pending, again.Pending) || len(again.Masters) != len(record.Masters) {
			t.Fatalf("kept again (-want +got):\n%s%v", cmp.Diff(record, again), err)
		}
		if record.Pending == nil {
			return
		}
		steps, values := record.Pending.Steps, plan.Values{}
		undo := func() {
			undone, _ := steps.Undo(values, true) // a damaged record may fit no router
			if len(undone) > len(steps) {
				t.Fatalf("%d steps take %d to undo", len(steps), len(undone))
			}
			for _, step := range undone {
				step.Varbinds()
				step.Split()
				step.Done(values)
				step.Untouched(values)
			}
		}
		for _, step := range steps {
			undo()
			for _, w := range step.Writes {
				values[w.Name] = w.To
			}
		}
		undo()
	})
}
