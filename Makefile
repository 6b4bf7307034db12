# gosnmp builds its log messages even with no logger unless this tag is set.
TAGS := gosnmp_nodebug
GOLANGCI_LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build demo test interop lint generate check-generated

build:
	CGO_ENABLED=0 go build -tags $(TAGS) -o bin/gateway ./cmd/gateway

# DEMOFLAGS=--once exits after the summary.
demo: build
	bin/gateway demo $(DEMOFLAGS)

# The race detector needs a C compiler, so it is used only where there is one.
RACE ?= $(if $(filter 1,$(shell go env CGO_ENABLED)),-race)
test:
	go test $(RACE) -tags $(TAGS) ./...

# Needs Debian packages and outside data: see docs/testing.md.
interop:
	go test -count=1 -timeout 30m -tags interop,$(TAGS) ./interop/...

lint:
	go run $(GOLANGCI_LINT) run ./...

generate:
	go generate ./...

check-generated:
	schema/model/generate.sh | cmp - schema/model/model.go || { echo "schema/model is stale: run make generate"; exit 1; }
	go mod tidy -diff

-include mk/*.mk
