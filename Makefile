# The commands are described in docs/contributing.md.

GO ?= go
LINT_VERSION := v2.15.0
LINT := $(CURDIR)/.tools/$(LINT_VERSION)/golangci-lint
MODULES := . internal/peers internal/browser
TARGETS := linux/arm64 linux/arm windows/amd64 darwin/arm64 js/wasm wasip1/wasm

SOAK ?= 1m
BENCH ?= .
ROUNDS ?= 6
BENCHTIME ?= 200ms

.PHONY: test race test-386 test-peers test-browser vet lint cross mutants soak bench

test:
	$(GO) test ./...
	$(GO) test -tags abshist ./...

race:
	$(GO) test -race ./...
	$(GO) test -race -tags abshist ./...

test-386:
	GOARCH=386 $(GO) test -short ./...
	GOARCH=386 $(GO) test -short -tags abshist ./...

test-peers:
	$(GO) -C internal/peers test ./...

test-browser:
	$(GO) -C internal/browser test ./...

vet:
	set -e; for module in $(MODULES); do \
		$(GO) -C $$module mod tidy -diff; \
		for tags in "" abshist; do \
			$(GO) -C $$module build -tags "$$tags" ./...; \
			$(GO) -C $$module vet -tags "$$tags" ./...; \
		done; \
	done

lint: $(LINT)
	set -e; for module in $(MODULES); do for tags in "" abshist; do \
		(cd $$module && "$(LINT)" run --build-tags "$$tags" ./...); \
	done; done

$(LINT):
	GOBIN="$(@D)" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

cross:
	set -e; for target in $(TARGETS); do for tags in "" abshist; do \
		GOOS=$${target%/*} GOARCH=$${target#*/} $(GO) build -tags "$$tags" ./...; \
	done; done

mutants:
	@$(GO) run ./internal/mutants

soak:
	$(GO) run ./internal/soak -for $(SOAK)

# Each round runs every contender once, so that drift in the machine's speed falls on all alike.
bench:
	@set -e; for round in $$(seq $(ROUNDS)); do \
		$(GO) -C internal/peers test -run '^$$' -bench '$(BENCH)' -benchtime $(BENCHTIME) -timeout 0; \
	done
