//go:build slow

package release_test

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var (
	codeBlock = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	// A command ends at a line break that is neither escaped nor in single quotes.
	shellCommand = regexp.MustCompile(`(?:'[^']*'|\\\n|[^'\n])+`)
	// These commands test the repository or install the module, as other targets of the
	// Makefile do. One of them would change the user's git settings.
	checkedElsewhere = regexp.MustCompile(`^(go (test|mod|get)|git config|export) `)
	// With one of these flags, simulate keeps the release's mesh and time steps.
	fixesTheMethod = regexp.MustCompile(` -(size|order|integrator|steps|basis) `)
	outFlag        = regexp.MustCompile(` -out (\S+)`)
)

// Each page starts in fresh trees and runs from top to bottom, as a reader would follow it.
func TestDocumentedCalls(t *testing.T) {
	source := tree(releaseFolder(t))
	pages, err := filepath.Glob(source.path("docs/*.md"))
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, path := range append(pages, source.path("README.md")) {
		page, err := os.ReadFile(path)
		require.NoError(t, err)
		blocks := codeBlock.FindAllStringSubmatch(string(page), -1)
		if len(blocks) == 0 {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			released, today := newTrees(t)
			for _, block := range blocks {
				switch language, code := block[1], block[2]; language {
				case "go":
					released.write(t, "out/first/main.go", code)
					today.write(t, "out/first/main.go", code)
					compareCommand(t, released, today, "go run ./out/first")
				case "sh":
					for _, command := range shellCommand.FindAllString(code, -1) {
						compareCommand(t, released, today, command)
					}
				case "python":
					t.Run("python", func(t *testing.T) { readBasisInPython(t, today, code) })
				}
			}
		})
	}
}

// compareCommand runs a documented command in both trees. Today it must end in the same
// way, write the same files and give the same results.
func compareCommand(t *testing.T, released, today tree, command string) {
	switch {
	case checkedElsewhere.MatchString(command):
		return
	case strings.HasPrefix(command, "make "):
		today.mustRun(t, command+" --dry-run") // The benchmarks take many minutes.
		return
	case strings.HasPrefix(command, "gmsh "):
		command = "cp testdata/room.msh out/" // The tutorial offers this to readers without Gmsh.
	}
	command, _, _ = strings.Cut(command, " | jq ") // The whole object is compared.
	t.Log(command)
	want, got := released.run(t, command), today.run(t, command)
	require.Equal(t, want.code, got.code, "%s%s", got.stdout, got.stderr)
	assert.Subset(t, today.results(t), released.results(t))

	switch {
	case want.code != 0: // The docs show one input that is refused.
		assert.Contains(t, want.stdout, `"error"`, want.stderr)
		assert.Contains(t, got.stdout, `"error"`)
	case strings.HasPrefix(want.stdout, "{"):
		compareJSON(t, want.stdout, got.stdout)
	case strings.Contains(command, "examples/simulate"):
		folder := "out"
		if match := outFlag.FindStringSubmatch(command); match != nil {
			folder = match[1]
		}
		tolerance := anyMethod
		if fixesTheMethod.MatchString(command) {
			tolerance = sameMethod
		}
		name := folder + "/traces.csv"
		compareTraces(t, released.read(t, name), today.read(t, name), tolerance)
	case strings.Contains(command, "examples/modes"):
		compareText(t, want.stdout, got.stdout, sameSolution)
	default:
		compareText(t, want.stdout, got.stdout, sameMethod)
	}
}

// readBasisInPython runs a documented script on a basis file of today's.
func readBasisInPython(t *testing.T, today tree, script string) {
	python := cmp.Or(os.Getenv("SWELL_PYTHON"), "python3")
	if today.run(t, python+" -c 'import scipy.sparse'").code != 0 {
		t.Skip("SciPy is not installed")
	}
	today.mustRun(t, simulateRoom+" -basis basis.npz")
	today.write(t, "script.py", script+"assert len(u) == len(x) == len(y) and u.max() > 0.5\n")
	today.mustRun(t, python+" script.py")
}

func TestProgramsKeepTheirFlags(t *testing.T) {
	released, today := newTrees(t)
	flag := regexp.MustCompile(`(?m)^  -[\w-]+`)
	for _, program := range []string{"experiments", "lshape", "modes", "simulate"} {
		help := "go run ./examples/" + program + " -h 2>&1"
		want := flag.FindAllString(released.mustRun(t, help), -1)
		require.NotEmpty(t, want, program)
		assert.Subset(t, flag.FindAllString(today.mustRun(t, help), -1), want, program)
	}
}
