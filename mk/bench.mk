.PHONY: bench

# Needs Linux and Debian's prometheus-snmp-exporter: see docs/performance.md.
# BENCHFLAGS='-rows walk,soak -soak 1m' selects rows and shortens the soak.
bench: build
	CGO_ENABLED=0 go build -tags $(TAGS) -o bin/bench ./bench
	bin/bench -gateway bin/gateway $(BENCHFLAGS)
