package openconfig_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/mibgate/mibgate/internal/gatewaytest"
	sim "github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/internal/tree"
)

var rewrite = flag.Bool("update", false, "rewrite the table of leaves in docs/openconfig.md")

func leafTables(t *testing.T) string {
	t.Helper()
	var text strings.Builder
	for _, list := range gatewaytest.Catalog(t).Lists {
		if tree.Origin(list.Node.Module) == tree.Native {
			continue
		}
		heading := strings.Replace(list.Node.String(), "/network-instances/network-instance[name]/", "…/", 1)
		fmt.Fprintf(&text, "\n`%s`\n\n| Leaf | Type | From |\n|---|---|---|\n", heading)
		for _, leaf := range list.Leaves {
			if node := leaf.Node; !node.IsKey() && node.Mirror() == nil {
				fmt.Fprintf(&text, "| `%s` | %s | %s |\n", strings.TrimPrefix(node.String(), list.Node.String()+"/"), node.Type.Name, node.Reference)
			}
		}
	}
	return text.String()
}

func TestDocsListEveryLeaf(t *testing.T) {
	const page, mark = "../../docs/openconfig.md", "writes what follows. -->\n"
	text, err := os.ReadFile(page)
	if err != nil {
		t.Fatal(err)
	}
	prose, tables, _ := strings.Cut(string(text), mark)
	switch want := leafTables(t); {
	case tables == want:
	case *rewrite:
		if err := os.WriteFile(page, []byte(prose+mark+want), 0o644); err != nil {
			t.Fatal(err)
		}
	default:
		t.Error("docs/openconfig.md is stale: run go test ./internal/openconfig -run TestDocs -update")
	}
}

func TestCollectorExamplesNamePathsWithData(t *testing.T) {
	g, _ := start(t, sim.Tunnels(1))
	for _, file := range []string{"gnmic.yaml", "telegraf.conf"} {
		text, err := os.ReadFile("../../examples/collectors/" + file)
		subscribed := regexp.MustCompile(`(?m)(?:- |path = ")(/[^"\n]+)`).FindAllStringSubmatch(string(text), -1)
		if err != nil || len(subscribed) == 0 {
			t.Fatal(file, err)
		}
		for _, match := range subscribed {
			if len(g.To("pe1").Stream(t, nil, "openconfig:"+match[1]).Leaves) == 0 {
				t.Errorf("%s: %s has no leaves", file, match[1])
			}
		}
	}
}
