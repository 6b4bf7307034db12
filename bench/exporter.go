package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/mibgate/mibgate/internal/simulator"
	"github.com/mibgate/mibgate/snmpclient"
)

// The tables that the exporter walks.
const (
	tunnelTable     = "1.3.6.1.2.1.10.166.3.2.2"
	tunnelPerfTable = "1.3.6.1.2.1.10.166.3.2.9"
)

// tunnelColumns returns the readable columns of both tables.
func tunnelColumns() (columns []*simulator.Object) {
	for _, o := range simulator.Empty().Objects() {
		if o.OID.HasPrefix(simulator.Dotted(tunnelTable)) || o.OID.HasPrefix(simulator.Dotted(tunnelPerfTable)) {
			columns = append(columns, o)
		}
	}
	return columns
}

// metricType returns the type that the exporter's own generator gives a column.
func metricType(column *simulator.Object) string {
	switch {
	case column.Type == snmpclient.Counter32, column.Type == snmpclient.Counter64:
		return "counter"
	case column.Name == "mplsTunnelName", column.Name == "mplsTunnelDescr":
		return "DisplayString"
	case column.Type == snmpclient.OctetString, column.Type == snmpclient.ObjectIdentifier:
		return "OctetString"
	}
	return "gauge"
}

// exporterConfigs returns an snmp.yml in each of the exporter's layouts: that of
// version 0.23 on, where credentials stand apart from modules, and the older.
func exporterConfigs(how security) []string {
	module := fmt.Sprintf("walk: [%s, %s], max_repetitions: 60, metrics: [\n", tunnelTable, tunnelPerfTable)
	for _, column := range tunnelColumns() {
		module += fmt.Sprintf("  {name: %s, oid: %s, type: %s, help: %[1]s, indexes: [", column.Name, column.OID, metricType(column))
		for _, index := range []string{"mplsTunnelIndex", "mplsTunnelInstance", "mplsTunnelIngressLSRId", "mplsTunnelEgressLSRId"} {
			module += fmt.Sprintf("{labelname: %s, type: gauge}, ", index)
		}
		module += "]},\n"
	}
	module += "  ]"
	version, auth := 2, "community: "+community
	if how == v3 {
		version, auth = 3, fmt.Sprintf("security_level: authPriv, username: %s, auth_protocol: SHA256, password: %s, priv_protocol: AES, priv_password: %[2]s", user, password)
	}
	return []string{
		fmt.Sprintf("auths: {bench: {version: %d, %s}}\nmodules: {mpls: {%s}}\n", version, auth, module),
		fmt.Sprintf("mpls: {version: %d, auth: {%s}, %s}\n", version, auth, module),
	}
}

// configureExporter writes the snmp.yml that the installed exporter accepts.
func (b *bench) configureExporter(ctx context.Context, how security) (file string, err error) {
	file = filepath.Join(b.dir, "snmp.yml")
	var said []byte
	for _, config := range exporterConfigs(how) {
		if err = os.WriteFile(file, []byte(config), 0o600); err != nil {
			return "", err
		}
		if said, err = exec.CommandContext(ctx, b.exporter, "--config.file", file, "--dry-run").CombinedOutput(); err == nil {
			return file, nil
		}
	}
	return "", fmt.Errorf("%s accepts no layout of snmp.yml: %w\n%s", b.exporter, err, said)
}

// scrape has a new exporter read a router's tunnels once.
func (b *bench) scrape(ctx context.Context, sim *simulation, how security, tunnels int) (usage, error) {
	file, err := b.configureExporter(ctx, how)
	if err != nil {
		return usage{}, err
	}
	p, log, err := start(exec.CommandContext(ctx, b.exporter, "--config.file", file, "--web.listen-address", "127.0.0.1:0", "--log.format", "json"), "Listening on")
	if err != nil {
		return usage{}, err
	}
	defer p.stop()
	var page []byte
	u, err := sim.observe(p, func() (err error) {
		page, err = fetch(ctx, log.Address, "/snmp?"+url.Values{"target": {sim.addresses[0]}, "module": {"mpls"}, "auth": {"bench"}}.Encode())
		return err
	})
	if err != nil {
		return usage{}, fmt.Errorf("the exporter: %w", err)
	}
	return u, checkScrape(page, tunnels)
}

// plainHTTP uses no proxy, and does not charge the exporter for compressing.
var plainHTTP = &http.Client{Transport: &http.Transport{DisableCompression: true, DisableKeepAlives: true}}

func fetch(ctx context.Context, address, path string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+address+path, nil)
	if err != nil {
		return nil, err
	}
	response, err := plainHTTP.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	if err == nil && response.StatusCode != http.StatusOK {
		err = fmt.Errorf("%s: %.300s", response.Status, page)
	}
	return page, err
}

// checkScrape fails unless the page has a series for each tunnel in each column.
// The exporter refuses to serve the same series twice.
func checkScrape(page []byte, tunnels int) error {
	series := map[string]int{}
	for line := range bytes.Lines(page) {
		if name, labels, _ := strings.Cut(string(line), "{"); strings.Contains(labels, "mplsTunnelIndex=") {
			series[name]++
		}
	}
	for _, column := range tunnelColumns() {
		if series[column.Name] != tunnels {
			return fmt.Errorf("the exporter gave %s for %d of %d tunnels", column.Name, series[column.Name], tunnels)
		}
	}
	return nil
}
