# Needs Go and make alone, but for the race detector in `check` (a C compiler)
# and `test-peers` (the Debian packages that .ci/run installs).
GO      ?= go
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
LDFLAGS  = -s -w -X fieldgauge/tui/cli.release=$(VERSION)
LINT     = $(GO) tool -modfile=.ci/tools/go.mod golangci-lint

# Property tests draw the same cases each time. Set another seed to explore.
export RAPID_SEED ?= 1972
export RAPID_NOFAILFILE = true

.PHONY: build demo test check format vet lint imports tidy race test-peers fuzz bench clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '$(LDFLAGS)' -o bin/fieldgauge .

demo: build
	bin/fieldgauge demo pto

# The end-to-end tests mostly wait, so more of them run at once than there are cores.
test:
	$(GO) test -parallel 8 ./...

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
	$(GO) test -race -parallel 4 ./...

test-peers:
	$(GO) test -count=1 -parallel 3 -tags peers -run '^TestPeer' ./...

# Each fuzz target, for a short while, from its seeds.
FUZZ ?= 2000x
fuzz:
	@grep -r --include='*_test.go' -o '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func | |' | while read -r folder target; do \
		$(GO) test -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZ) -fuzzminimizetime 0 "$$folder" || exit 1; done

bench:
	$(GO) test -run '^$$' -bench . -benchmem ./...

clean:
	rm -rf bin
