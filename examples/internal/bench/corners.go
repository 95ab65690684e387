package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/swell/swell/mesh/gmsh"
	"github.com/swell/swell/wave"
)

// A plate is a square with up to 12 square holes, each with four singular corners.
// Its triangles have the same size whatever its side.
type plate struct{ side, holes int }

func (b *bench) corners(ctx context.Context) error {
	if !b.installed("gmsh") {
		return nil
	}
	splits := b.sized(2, 0)
	b.say("Square plates with square holes, meshed by Gmsh and split by it %d times, with default settings. "+
		"The first three differ in area and the last three in corners.", splits)
	b.table("Vertices", "Corners", "Reading", "Grading", "Basis", "Basis for each corner", "Assembly", "Whole model")
	for _, p := range []plate{{1, 12}, {2, 12}, {4, 12}, {4, 6}, {4, 3}} {
		path, err := b.cachedMesh(ctx, p.geometry(splits))
		if err != nil {
			return err
		}
		f, err := b.best(func() (figures, error) { return offline(ctx, path) })
		if err != nil {
			return err
		}
		b.row(whole(f[vertexCount]), whole(f[cornerCount]), seconds(f[readTime]), seconds(f[meshTime]),
			seconds(f[basisTime]), seconds(f[basisTime]/f[cornerCount]), seconds(f[assemblyTime]), seconds(f[offlineTime]))
	}
	return nil
}

func offline(ctx context.Context, path string) (figures, error) {
	start := time.Now()
	m, err := gmsh.ReadFile[float64](path)
	if err != nil {
		return nil, err
	}
	reading := since(start)
	model, err := wave.NewModel(ctx, m, wave.Setup[float64]{})
	if err != nil {
		return nil, err
	}
	info := model.Info()
	return figures{
		vertexCount: float64(len(m.Vertices())), cornerCount: float64(len(info.Corners)),
		readTime: reading, offlineTime: since(start) - reading,
		meshTime: info.Timing.Mesh.Seconds(), basisTime: info.Timing.Basis.Seconds(), assemblyTime: info.Timing.Assembly.Seconds(),
	}, nil
}

// geometry returns a Gmsh script. Split twice, a side of 4 has a million vertices.
func (p plate) geometry(splits int) string {
	var script strings.Builder
	square := func(loop int, x, y, side float64) {
		for k, corner := range [4][2]float64{{x, y}, {x + side, y}, {x + side, y + side}, {x, y + side}} {
			fmt.Fprintf(&script, "Point(%d) = {%.3f, %.3f, 0, 0.017};\n", 4*loop+k, corner[0], corner[1])
		}
		for k := range 4 {
			fmt.Fprintf(&script, "Line(%d) = {%[1]d, %d};\n", 4*loop+k, 4*loop+(k+1)%4)
		}
		fmt.Fprintf(&script, "Curve Loop(%d) = {%d:%d};\n", loop, 4*loop, 4*loop+3)
	}
	square(1, 0, 0, float64(p.side))
	for k := range p.holes {
		square(2+k, 0.12+0.22*float64(k%4), 0.15+0.3*float64(k/4), 0.1)
	}
	fmt.Fprintf(&script, "Plane Surface(1) = {1:%d};\nPhysical Surface(1) = {1};\nMesh 2;\n", 1+p.holes)
	return script.String() + strings.Repeat("RefineMesh;\n", splits)
}

// cachedMesh returns the file that Gmsh makes of a script, kept in the user's cache.
func (b *bench) cachedMesh(ctx context.Context, script string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		cache = b.scratch
	}
	stem := filepath.Join(cache, "swell-bench", fmt.Sprintf("%.8x", sha256.Sum256([]byte(script))))
	path, partial := stem+".msh", stem+".partial.msh"
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", err
	}
	if err := os.WriteFile(b.file("plate.geo"), []byte(script), 0o600); err != nil {
		return "", err
	}
	if _, _, err := execute(ctx, exec.CommandContext(ctx, "gmsh", b.file("plate.geo"), "-save", "-bin", "-v", "2", "-o", partial)); err != nil {
		return "", err
	}
	return path, os.Rename(partial, path)
}
