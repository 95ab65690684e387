# Tools are pinned here and in internal/simd/gen, so that go.mod lists only what
# the library needs.
LINT_VERSION := v2.15.0
LINT := .bin/$(LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := .bin/$(APIDIFF_VERSION)/apidiff
# The last release, and the folder that gets its files.
RELEASE := 364ea0f
RELEASED := .bin/release-$(RELEASE)
NUMERICAL := ./internal/base/... ./internal/simd/... ./internal/linalg/... ./internal/fem/... \
	./quadrature/... ./mesh ./mesh/internal/... ./nvb/... ./assembly/... ./corrector/... ./timestep/... ./wave/internal/...
# Emulation is too slow for all the tests of the packages on top.
EMULATED_WAVE_TESTS := TestLumpedInvariants|TestOpenSidesLetWavesOut|TestImpedanceWalls|TestSoundAtAnInterface
PLATFORMS := linux/arm64 darwin/arm64 windows/amd64 js/wasm
FUZZTIME ?= 10m

.PHONY: test race purego arm64 slow thesis fuzz lint vet cross generate check-generated check-install check-api check-release check-slurm bench bench-survey

test:
	go test ./...

race:
	go test -race -timeout 30m ./...

purego:
	go test -tags purego -timeout 30m ./...

# arm64 fuses multiplications with additions, so it rounds differently.
arm64:
	CGO_ENABLED=0 GOOS=linux GOARCH=arm64 go test -exec qemu-aarch64 -timeout 2h $(NUMERICAL)
	CGO_ENABLED=0 GOOS=linux GOARCH=arm64 go test -exec qemu-aarch64 -timeout 2h -run '$(EMULATED_WAVE_TESTS)' ./wave

# Long checks, and those against NumPy, SciPy, meshio and VTK where installed.
slow:
	go test -tags slow -timeout 2h ./...

# The thesis's table down to H = 1/128.
thesis:
	go test -tags slow -timeout 2h -v -run 'TestThesisTable|TestCrankNicolsonKeepsItsRate' ./examples/experiments

fuzz:
	go test -run '^$$' -fuzz FuzzRead -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./mesh/gmsh
	go test -run '^$$' -fuzz FuzzNumPy -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./mesh/grid
	go test -run '^$$' -fuzz FuzzSEGY -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./mesh/grid
	go test -run '^$$' -fuzz FuzzRaw -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./mesh/grid
	go test -run '^$$' -fuzz FuzzLoad -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./corrector
	go test -run '^$$' -fuzz FuzzInput -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./examples/experiments
	go test -run '^$$' -fuzz FuzzCase -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./examples/internal/cli
	go test -run '^$$' -fuzz FuzzStations -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./wave/record
	go test -run '^$$' -fuzz FuzzWavelet -fuzztime $(FUZZTIME) -fuzzminimizetime 10x ./wave/record

$(LINT):
	GOBIN=$(abspath $(@D)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

lint: $(LINT)
	$(LINT) run --build-tags slow ./...
	$(LINT) run --build-tags purego ./internal/simd/...
	cd internal/simd/gen && $(abspath $(LINT)) run ./...

vet:
	go build ./...
	go vet -tags slow ./...
	go vet -C internal/simd/gen ./...
	go mod tidy -diff

cross:
	for p in $(PLATFORMS); do CGO_ENABLED=0 GOOS=$${p%/*} GOARCH=$${p#*/} go vet ./... || exit 1; done

generate:
	go generate ./...

check-generated: generate
	test -z "$$(git status --porcelain internal/simd)"

check-install:
	bash .ci/install

$(APIDIFF):
	GOBIN=$(abspath $(@D)) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

$(RELEASED):
	mkdir -p $@.partial
	git archive -o $@.tar $(RELEASE)
	tar -xf $@.tar -C $@.partial
	rm $@.tar
	mv $@.partial $@

# apidiff succeeds whatever it finds, so any output counts as a failure.
check-api: $(APIDIFF) $(RELEASED)
	cd $(RELEASED) && $(abspath $(APIDIFF)) -m -w $(abspath $(RELEASED)).api $$(go list -m)
	$(APIDIFF) -m -incompatible $(RELEASED).api $$(go list -m) >.bin/incompatible
	! grep . .bin/incompatible

# The release's API, basis files and documented calls.
check-release: check-api
	SWELL_RELEASE=$(abspath $(RELEASED)) go test -tags slow -count 1 -timeout 30m ./internal/testkit/release

# A survey on a Slurm of its own. It needs root, and Debian's slurmctld, slurmd, slurm-client and munge.
check-slurm:
	bash .ci/slurm

# PEER is a program that speaks the JSON of examples/experiments, such as crest's
# runner, and SPECFEM one that drives SPECFEM2D. ARGS=-h lists the other options.
bench:
	go run ./examples/internal/bench -peer "$(PEER)" -specfem "$(SPECFEM)" $(ARGS)

# MARMOUSI is Marmousi2's speed of P waves on a grid of 20 m, as docs/surveys.md says.
bench-survey:
	bash examples/survey/bench.sh "$(MARMOUSI)" $(SHOTS)
