.PHONY: validate-openconfig

# Checks the OpenConfig view against the published models. MODELS is a checkout of
# github.com/openconfig/public; the test also needs MIBGATE_RECORDINGS and yanglint.
validate-openconfig:
	MIBGATE_MODELS="$(abspath $(MODELS))" go test -count=1 -v -tags interop,published,$(TAGS) -run TestPublishedModels ./interop
