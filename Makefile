# The chores of working on floatbook. "make help" lists them.

LINT_VERSION := v2.15.0
TOOLS := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/floatbook
LINT := $(TOOLS)/golangci-lint-$(LINT_VERSION)/golangci-lint

.PHONY: help build test race lint generate revision api bench fidelity simulate containers ci

help: ## List the targets.
	@awk -F ':.*## ' '/^[a-z]+:.*## / { printf "%-12s %s\n", $$1, $$2 }' Makefile

build: ## Build ./floatbook.
	CGO_ENABLED=0 go build -o floatbook ./cmd/floatbook

test: ## Run the tests.
	go test ./...

# The packages left out are tested through those that call them from several goroutines, or have none.
race: ## Run the tests of concurrent code under the race detector.
	go test -race -timeout 45m $$(go list ./... | grep -vE '/(calendar|events|rules|calc|importer|fidelity|model)(/|$$)') ./internal/calc/levels

lint: $(LINT) ## Run go vet and golangci-lint.
	go vet ./...
	$(LINT) run ./...

generate: ## Write the JSON Schemas in docs/schemas again.
	go generate ./internal/query/schemas

revision: ## Record the scenarios' expected rows under the current rules revision.
	go test ./internal/testkit/scenario -run TestExpectedRows -record

api: ## List what has changed in the Go API since the last release.
	.ci/apidiff

bench: ## Run the benchmark of docs/performance.md.
	go run ./internal/testkit/bench

fidelity: ## Print the figures of docs/fidelity.md.
	go run ./internal/testkit/fidelity/report

simulate: ## Run the fault simulation on 100,000 seeds.
	go test ./internal/testkit/faults/simulation -seeds 100000 -timeout 4h

containers: ## Build the image, and test both Compose profiles across partitions. It needs a Docker engine.
	go test ./deploy -run TestContainers -containers -v -count 1 -timeout 30m

ci: ## Run every check, as CI does.
	.ci/run

$(LINT):
	GOBIN=$(dir $@) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
