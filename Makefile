# Needs Go and make alone, but for the race detector in `check` (a C compiler)
# and `test-peers` (the Debian packages that .ci/run installs).
GO      ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
LDFLAGS  = -s -w -X fieldgauge/tui/cli.release=$(VERSION)
LINT     = $(GO) tool -modfile=.ci/tools/go.mod golangci-lint

# Property tests draw the same cases each time. Set another seed to explore.
export RAPID_SEED ?= 1972
export RAPID_NOFAILFILE = true

.PHONY: build demo test check format vet lint imports tidy race test-peers bench clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '$(LDFLAGS)' -o bin/fieldgauge .

demo: build
	bin/fieldgauge demo pto

test:
	$(GO) test ./...

check: format vet lint imports tidy race

format:
	@unformatted=$$(gofmt -l .) && test -z "$$unformatted" || { echo "run gofmt -w on: $$unformatted"; exit 1; }

vet:
	$(GO) vet -tags peers ./...

lint:
	$(LINT) run --config .ci/golangci.yml ./...

imports:
	$(GO) test -count=1 -run '^TestImportsGoOneWay$$' ./tui/e2e

tidy:
	$(GO) mod tidy -diff

race:
	$(GO) test -race ./...

test-peers:
	$(GO) test -count=1 -tags peers -run '^TestPeer' ./...

bench:
	$(GO) test -run '^$$' -bench . -benchmem ./...

clean:
	rm -rf bin
