# Release archives and Debian packages: see docs/install.md.
PLATFORMS ?= linux/amd64 linux/arm64
DIST ?= dist

.PHONY: dist
dist:
	TAGS='$(TAGS)' VERSION='$(VERSION)' packaging/dist.sh '$(DIST)' $(PLATFORMS)
