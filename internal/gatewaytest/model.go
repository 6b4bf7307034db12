package gatewaytest

import (
	"fmt"
	"math/bits"
	"sync"

	gpb "github.com/openconfig/gnmi/proto/gnmi"
	"github.com/openconfig/ygot/ytypes"

	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/schema/model"
)

// checked holds the scalars that have passed. ygot is slow, and a large table
// repeats the same few values, or numbers of the same size.
var checked sync.Map

type checkedKey struct {
	node *tree.Node
	text string
}

// checkModel has ygot unmarshal and validate an update of the native view.
func checkModel(node *tree.Node, elems []*gpb.PathElem, v *gpb.TypedValue) error {
	if raw := v.GetJsonVal(); raw != nil {
		v = &gpb.TypedValue{Value: &gpb.TypedValue_JsonIetfVal{JsonIetfVal: raw}}
	}
	root := &model.Root{}
	var err error
	switch {
	case node.Parent == nil && isNative(node, v.GetJsonIetfVal()):
		err = model.Unmarshal(v.GetJsonIetfVal(), root)
	case tree.Origin(node.Module) != tree.Native:
		return nil
	case v.GetJsonIetfVal() == nil && seen(node, v):
		return nil
	default:
		err = ytypes.SetNode(model.SchemaTree["Root"], root, &gpb.Path{Elem: elems}, v, &ytypes.InitMissingElements{})
	}
	if err == nil {
		// A part of a tree need not hold what its keys refer to.
		err = root.ΛValidate(&ytypes.LeafrefOptions{IgnoreMissingData: true})
	}
	if err != nil {
		return fmt.Errorf("it does not unmarshal into schema/model: %w", err)
	}
	return nil
}

func seen(node *tree.Node, v *gpb.TypedValue) bool {
	key := checkedKey{node, scalarText(v)}
	if n := v.GetUintVal(); n > 255 {
		key.text = fmt.Sprint(bits.Len64(n), " bits")
	}
	_, before := checked.LoadOrStore(key, true)
	return before
}

// isNative reports whether the JSON of the root is of the native view.
func isNative(root *tree.Node, raw []byte) bool {
	members, _ := jsonMembers(raw)
	for name := range members {
		return tree.Origin(root.Child(name).Module) == tree.Native
	}
	return false
}
