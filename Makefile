# The commands are described in docs/contributing.md.

GO ?= go
LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.tools/$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := $(CURDIR)/.tools/$(APIDIFF_VERSION)/apidiff
# The releases, whose APIs every later commit must keep.
RELEASED := c6c1cd86c36b74d3259ad40e0fa94e46d2f2425c 3de5f1b2fe1609eea2694ab0255aaedf1cdc35fc
MODULES := . internal/testbed/peers internal/testbed/browser internal/testbed/wild
STRUCTURES := ./hwqueue ./tsqueue ./optset ./timestamp ./internal/testbed/conformance
TARGETS := windows/amd64 darwin/arm64 js/wasm
# For builds whose speed matters less than the compiler's.
QUICKLY := -gcflags='all=-N -l -dwarf=false'

SOAK ?= 1m
BENCH ?= .
ROUNDS ?= 6
BENCHTIME ?= 200ms

.PHONY: test test-long race test-386 test-peers test-browser test-wild test-unmodified vet lint linter api cross mutants soak bench

# The tools and the explorer allocate much and keep little. Benchmarks and the soak keep Go's default.
test test-long race test-386 test-wild test-unmodified vet lint linter api cross mutants: export GOGC ?= 400

# Most of the time goes on compiling, and no test needs a debugger. Tests that build programs inherit this.
test: export GOFLAGS := $(shell $(GO) env GOFLAGS) -gcflags=all=-dwarf=false
test:
	$(GO) test -vet=off ./...
	$(GO) test -vet=off -tags abshist ./...

# Only the packages that size a search by package effort have more to do than in make test. The checked
# build has all those searches.
test-long: export COMMITPOINT_LONG := 1
test-long:
	$(GO) test -vet=off -tags abshist $$($(GO) list -tags abshist -f '{{.ImportPath}} {{.TestImports}} {{.XTestImports}}' ./... | \
		awk '/ .*testbed\/effort/ { print $$1 }')

race: export GORACE ?= atexit_sleep_ms=0
race:
	set -e; for tags in "" abshist; do \
		$(GO) test -vet=off -race -tags "$$tags" $(STRUCTURES); \
		$(GO) test -vet=off -race -tags "$$tags" -short $$($(GO) list -tags "$$tags" ./... | grep -vxF "$$($(GO) list $(STRUCTURES))"); \
	done

test-386:
	GOARCH=386 $(GO) test -vet=off -short ./...
	GOARCH=386 $(GO) test -vet=off -short -tags abshist ./...

test-peers:
	$(GO) -C internal/testbed/peers test ./...

test-browser:
	$(GO) -C internal/testbed/browser test ./...

# Whether real goroutines meet a library's fault depends on the machine, so those tests are left out.
test-wild:
	$(GO) -C internal/testbed/wild test -vet=off -skip '^TestGoroutinesFind' . ./likeness ./outsiders
	$(GO) -C internal/testbed/wild test -vet=off -skip '^TestGoroutinesFind' -tags abshist .

# Go's cache of results does not see the code that package command builds.
test-unmodified:
	$(GO) -C internal/testbed/wild test -vet=off -count=1 ./command
	$(GO) -C internal/testbed/wild tool abshist test ./likeness ./outsiders ./sound

vet:
	set -e; for module in $(MODULES); do \
		$(GO) -C $$module mod tidy -diff; \
		for tags in "" abshist; do \
			$(GO) -C $$module build -ldflags=-w -tags "$$tags" ./...; \
			$(GO) -C $$module vet -tags "$$tags" ./...; \
		done; \
	done

lint: linter
	set -e; for module in $(MODULES); do for tags in "" abshist; do \
		(cd $$module && "$(LINT)" run --build-tags "$$tags" ./...); \
	done; done

linter: $(LINT)

$(LINT):
	GOBIN="$(@D)" $(GO) install -ldflags='-s -w' github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

api: $(APIDIFF)
	.ci/api "$(APIDIFF)" $(RELEASED)

$(APIDIFF):
	GOBIN="$(@D)" $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

# go list -export compiles as go build does, but links no program.
cross:
	set -e; for target in $(TARGETS); do for tags in "" abshist; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} $(GO) list -export $(QUICKLY) -tags "$$tags" ./... >/dev/null; \
	done; done

mutants:
	@$(GO) run ./internal/testbed/mutants

soak:
	$(GO) run ./internal/testbed/soak -for $(SOAK)

# Each round runs every contender once, so that drift in the machine's speed falls on all alike.
bench:
	@set -e; for round in $$(seq $(ROUNDS)); do \
		$(GO) -C internal/testbed/peers test -run '^$$' -bench '$(BENCH)' -benchtime $(BENCHTIME) -timeout 0; \
	done
