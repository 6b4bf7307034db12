package gateway

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"

	"github.com/mibgate/mibgate/internal/catalog"
	"github.com/mibgate/mibgate/internal/config"
	"github.com/mibgate/mibgate/internal/device"
	"github.com/mibgate/mibgate/internal/translate"
	"github.com/mibgate/mibgate/internal/tree"
	"github.com/mibgate/mibgate/internal/value"
)

// A Checker tries a configuration without serving it. It leaves the state-dir
// alone, so it may run beside a gateway.
type Checker struct {
	config  *config.Config
	catalog *catalog.Catalog
	lists   []*tree.Node
	keys    *translate.Selection // just enough of the lists to count their entries
	log     *slog.Logger
}

// NewChecker reports what Start would refuse, short of opening listeners.
func NewChecker(c *config.Config, log *slog.Logger) (*Checker, error) {
	mappings, err := c.Catalog()
	if err != nil {
		return nil, err
	}
	if err := errors.Join(c.Validate(mappings), checkTLS(*c), checkCluster(c)); err != nil {
		return nil, err
	}
	checker := &Checker{config: c, catalog: mappings, log: log}
	var matches []tree.Match
	for _, list := range mappings.Lists {
		if list.Node.Kind == tree.List && list.Node.Parent.Name == "" {
			continue // made up for Set; no path leads to it
		}
		if node := list.Node; node.Kind == tree.List && list.Via == nil && !list.Table.Local && tree.Origin(node.Module) == tree.Native {
			checker.lists = append(checker.lists, node)
			matches = append(matches, tree.Match{Node: node.Keys[0], Keys: make([]value.Value, len(node.PathKeys()))})
		}
	}
	checker.keys = translate.Select(mappings, matches, translate.Filter{})
	return checker, nil
}

// checkTLS loads the certificate files, with any CA generated elsewhere.
func checkTLS(c config.Config) (err error) {
	if c.TLS.Cert == "" && c.TLS.ClientCA == "" {
		return nil
	}
	if c.TLS.Cert == "" {
		if c.StateDir, err = os.MkdirTemp("", "mibgate-check"); err != nil {
			return err
		}
		defer os.RemoveAll(c.StateDir)
	}
	_, err = serverTLS(&c, c.Listen, nil)
	return err
}

// A Survey is what a router was found to have.
type Survey struct {
	device.Status
	// Rows has the lists of the native view that are not empty, in the schema's order.
	Rows []RowCount
}

// A RowCount is how many entries a list has.
type RowCount struct {
	List *tree.Node
	Rows int
}

// Survey reads one router. Its error names the router.
func (c *Checker) Survey(ctx context.Context, target config.Target) (Survey, error) {
	wanted, err := c.config.Device(target, c.catalog)
	if err != nil {
		return Survey{}, err
	}
	wanted.Write, wanted.StateDir = false, ""
	d, err := newDevice(wanted, c.catalog, c.log)
	if err != nil {
		return Survey{}, err
	}
	defer d.Close()
	reading, err := d.Read(ctx, c.keys)
	if err != nil {
		return Survey{}, err
	}
	survey, counts := Survey{Status: d.Status()}, map[*tree.Node]int{}
	if len(survey.Dialects) == 0 {
		return survey, fmt.Errorf("%s: it answers, but shows no MPLS MIB; check that MPLS is on and that the SNMP view includes its MIBs", target.Name)
	}
	for _, entry := range reading.Entries(c.keys) {
		counts[entry.Part.List.Node]++
	}
	for _, list := range c.lists {
		if counts[list] > 0 {
			survey.Rows = append(survey.Rows, RowCount{list, counts[list]})
		}
	}
	return survey, nil
}
