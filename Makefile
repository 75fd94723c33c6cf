# Each target installs the system packages that it lacks; see scripts/need.

PYTHON_TOOLS := bin/python-tools
export PATH := $(PATH):/usr/local/go/bin:/usr/sbin:$(CURDIR)/$(PYTHON_TOOLS)/bin
LINT_VERSION := v2.12.2
LINT := bin/golangci-lint-$(LINT_VERSION)

.PHONY: build demo test test-steps test-browser test-slurm test-package test-python race lint lint-python api fuzz soak bench bench-full package clean

build:
	@scripts/need build
	go build -o bin/partita ./cmd/partita

demo: build
	@mkdir -p out
	bin/partita generate --trips 60 --segments 2 --seed 1 -o out/city.json
	bin/partita relax out/city.json
	bin/partita solve out/city.json -o out/schedule.json --gap 0.001 --time-limit 5s
	bin/partita report out/city.json out/schedule.json -o out/report.html

test:
	@scripts/need build
	go test ./vcsp ./... # the slowest first, so that the others run beside it

# Switches off each step of each paper in turn, and fails unless a test then does.
test-steps:
	@scripts/need build
	PARTITA_SWITCH_OFF=1 go test -count=1 -timeout 30m -run SwitchedOff ./cmd/partita

test-browser:
	@scripts/need build browser
	go test -count=1 ./vcsp/report

test-slurm: build
	@scripts/need slurm
	PARTITA_SLURM_TEST=$(CURDIR)/bin/partita scripts/with-slurm go test -count=1 -run Slurm ./cmd/internal/sweep

# The Python package's tests, and its installation from a wheel and from a git URL.
test-python: build
	@scripts/need python wheel
	PATH=$(CURDIR)/bin:$$PATH PYTHONPATH=python python3 -B -m unittest discover -s python/tests
	PATH=$(CURDIR)/bin:$$PATH scripts/check-wheel

test-package: package
	@scripts/need lintian
	scripts/check-package

package:
	@scripts/need build package
	scripts/package

FUZZTIME := 10m
fuzz:
	@scripts/need build
	@for target in $$(grep -ro --include='*_test.go' '^func Fuzz[A-Za-z]*' . | sed 's,/[^/]*:func ,:,'); do \
		go test "$${target%:*}" -run '^$$' -fuzz "^$${target#*:}$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 30x || exit 1; \
	done

# Each method against enumeration, on this many random problems.
SOAK := 2000
soak:
	@scripts/need build
	PARTITA_SOAK=$(SOAK) go test -timeout 12h -run 'Equal|Never|Leak' ./...

# The packages that start goroutines. Those that draw charts take minutes to build this way.
race:
	@scripts/need build
	go test -race -short ./internal/parallel ./internal/numeric/cholesky ./internal/numeric/coin ./integral/internal/exact ./integral/internal/isud ./integral/internal/portfolio ./integral/internal/search ./integral/internal/state ./pricing/paths ./external ./vcsp/internal/labelling ./vcsp/internal/pieces ./vcsp/internal/districts ./vcsp/internal/blocks
	go test -race -run 'ThreadCount|Cancelled|Concurrent' ./vcsp ./roster ./graph
	go test -race -short -run 'ThreadCount|Cancelled|Mixed' ./integral

lint: $(LINT)
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	scripts/check-width
	go vet ./...
	$(LINT) run

# With no ruff and mypy on the PATH, it gets them through micromamba.
lint-python:
	@{ command -v ruff && command -v mypy; } >/dev/null || \
		micromamba create -q -y -p $(CURDIR)/$(PYTHON_TOOLS) -c conda-forge ruff=0.16.9 mypy=2.3.0
	ruff check --no-cache python cmd/bench/tools/check_paths.py cmd/bench/tools/check_evsp.py
	cd python && mypy --cache-dir /dev/null partita

# Each release's examples, built against this tree.
api:
	@scripts/need build
	scripts/check-api

# Without inlining it builds a quarter sooner.
$(LINT):
	@scripts/need build
	GOBIN=$(CURDIR)/bin go install -gcflags="all=-l -dwarf=false" -ldflags="-s -w" github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

# The working tree against the commit BASE, on generated problems of every kind.
BASE := HEAD
bench:
	@scripts/need build
	go run ./cmd/bench -base $(BASE) $(BENCHFLAGS) guard

# Rewrites the tables of the manual. SUITES may name only some; docs/benchmarks.md lists them.
SUITES := all
bench-full: build
	@scripts/need peers python
	go run ./cmd/bench -write $(BENCHFLAGS) $(SUITES)

clean:
	rm -rf bin dist out
