package corrector

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/base/parallel"
	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/internal/files/npz"
	"github.com/swell/swell/internal/linalg/csr"
	"github.com/swell/swell/mesh"
)

// Load returns the space that [Space.Save] wrote to path, provided that it was made
// for b and s. A basis of an earlier version, or one made for other absorbing sides,
// loads as it was saved, and has [Space.Warnings] if that may matter.
//
// Any solver may have computed the basis, and Load checks that it solves its
// equations. One from a loose tolerance is refused if s.Corrector is nil, which asks
// for the exact basis, and otherwise loads with a warning.
//
// The error wraps [ErrMismatch] and names the difference if the file belongs to
// another problem, [ErrFormat] if it is damaged or no basis, and [fs.ErrNotExist]
// if there is none; for bad settings it wraps [ErrInvalid]. No array is read that
// is larger than b and s allow.
func Load[F mesh.Float](ctx context.Context, path string, b *mesh.Biscale[F], s Settings[F]) (*Space[F], error) {
	return compiled.Like(Load[F], compiledLoad)(ctx, path, b, s)
}

func loadFile[F mesh.Float](ctx context.Context, path string, b *mesh.Biscale[F], s Settings[F]) (*Space[F], error) {
	d, err := define(s, b)
	if err != nil {
		return nil, err
	}
	space, err := d.loadFile(ctx, path)
	if err == nil {
		err = checkLoaded(ctx, space, s.Corrector == nil)
	}
	if err != nil {
		return nil, fmt.Errorf("load %s: %w", path, err)
	}
	return space, nil
}

// checkLoaded measures the defect of a basis that has just been read. A large one is
// an error if the basis must be exact, and otherwise a warning.
func checkLoaded[F mesh.Float](ctx context.Context, s *Space[F], exact bool) error {
	found, err := newLayout(definition[F](s.inputs)).measureDefect(ctx, raw(s.Basis()))
	flaw := definition[F](s.inputs).describeDefect(found)
	switch {
	case err != nil || flaw == "":
		return err
	case exact:
		return mismatchError("accuracy", "%s", flaw)
	}
	s.warnings = append(s.warnings, "in the saved basis, "+flaw+"; delete the file, and tighten the tolerance or use the default solver")
	return nil
}

func (d definition[F]) loadFile(ctx context.Context, path string) (*Space[F], error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	if !atomicfile.IsPlain(info.Mode()) { // Opening a pipe could block for ever.
		return nil, fmt.Errorf("%w: not a regular file", ErrFormat)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer f.Close()
	size, err := f.Seek(0, io.SeekEnd) // A Save may have replaced the file since Stat.
	if err != nil {
		return nil, err
	}
	return d.load(ctx, f, size)
}

// load sorts the errors of read by who is to blame.
func (d definition[F]) load(ctx context.Context, file io.ReaderAt, size int64) (*Space[F], error) {
	space, err := d.read(ctx, file, size)
	_, unreadable := errors.AsType[*fs.PathError](err)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case unreadable || errors.Is(err, ErrMismatch):
		return nil, err
	case err != nil:
		return nil, fmt.Errorf("%w: %w; compute the basis again, or name another file", ErrFormat, err)
	}
	return space, nil
}

func (d definition[F]) read(ctx context.Context, file io.ReaderAt, size int64) (*Space[F], error) {
	r, err := npz.NewReader(ctx, file, size)
	if err != nil {
		return nil, err
	}
	version, err := checkFileKind[F](r)
	if err != nil {
		return nil, err
	}
	for _, m := range d.members() {
		if err := m.match(r); err != nil {
			return nil, err
		}
	}
	saved := d
	saved.unweighted, saved.absorbing = version == 1, nil
	if version > 1 {
		if saved.absorbing, err = d.readAbsorbing(r); err != nil {
			return nil, err
		}
	}
	q, err := d.readBasis(ctx, r)
	if err != nil {
		return nil, err
	}
	space := newSpace(saved, public(q), Stats{})
	space.warnings = saved.outdated(d)
	return space, nil
}

// readAbsorbing returns the absorbing edges that the basis was made for. They need
// not be today's, as a basis serves a side that has become rigid just as well.
func (d definition[F]) readAbsorbing(r *npz.Reader) ([]int32, error) {
	coarse := d.mesh.Coarse()
	array, err := r.Open("absorbing")
	if err != nil {
		return nil, err
	}
	if len(array.Shape) != 2 || array.Shape[0] > len(coarse.BoundaryEdges()) {
		return nil, fmt.Errorf("the absorbing edges have the shape %v, and the boundary has %d edges", array.Shape, len(coarse.BoundaryEdges()))
	}
	ends, err := npz.Read[int32](r, "absorbing", array.Shape[0], 2)
	if err != nil {
		return nil, err
	}
	var edges []int32
	for pair := range slices.Chunk(ends, 2) {
		e, found := int32(0), false
		if slices.Min(pair) >= 0 && int(slices.Max(pair)) < len(coarse.Vertices()) {
			e, found = coarse.FindEdge(pair[0], pair[1])
		}
		if !found || coarse.EdgeTriangles(e)[1] >= 0 {
			return nil, fmt.Errorf("the absorbing edge %v is not on the boundary", pair)
		}
		edges = append(edges, e)
	}
	return sortedSet(edges), nil
}

// checkFileKind returns the version, having checked it and the precision, and puts
// the manifest to use.
func checkFileKind[F mesh.Float](r *npz.Reader) (int64, error) {
	version, err := npz.Read[int64](r, versionMember)
	if err != nil {
		return 0, err
	}
	if version[0] < 1 || version[0] > latestVersion {
		return 0, fmt.Errorf("it has version %d of the format, and this release of swell reads versions 1 to %d", version[0], latestVersion)
	}
	if err := r.UseManifest(); err != nil {
		return 0, err
	}
	data, err := r.Open("data")
	if err != nil {
		return 0, err
	}
	precision := map[string]string{npz.TypeOf[float32](): "float32", npz.TypeOf[float64](): "float64"}[data.Type]
	if precision != "" && precision != num.Name[F]() {
		return 0, mismatchError("precision", "it is %s in the file and %s here", precision, num.Name[F]())
	}
	return version[0], nil
}

func (d definition[F]) readBasis(ctx context.Context, r *npz.Reader) (*csr.Matrix[F], error) {
	q := &csr.Matrix[F]{Rows: len(d.mesh.Coarse().Vertices()), Cols: len(d.mesh.Fine().Vertices())}
	format, err := r.ReadText("format")
	if err != nil {
		return nil, err
	}
	shape, err := npz.Read[int64](r, "shape", 2)
	if err != nil {
		return nil, err
	}
	if format != "csr" || !slices.Equal(shape, []int64{int64(q.Rows), int64(q.Cols)}) {
		return nil, fmt.Errorf("the matrix is %.10q %v and not csr [%d %d]", format, shape, q.Rows, q.Cols)
	}
	starts, err := npz.Read[int64](r, "indptr", q.Rows+1)
	if err != nil {
		return nil, err
	}
	if err := d.checkRowStarts(ctx, starts); err != nil {
		return nil, err
	}
	q.RowStart = make([]int, len(starts))
	for z, start := range starts {
		q.RowStart[z] = int(start)
	}
	if q.Col, err = npz.Read[int32](r, "indices", q.RowStart[q.Rows]); err != nil {
		return nil, err
	}
	if q.Val, err = npz.Read[F](r, "data", q.RowStart[q.Rows]); err != nil {
		return nil, err
	}
	return q, q.Check()
}

// checkRowStarts bounds the size of Q before it is read. The basis function of a
// vertex lies within one layer more than the oversampling, and n fine triangles
// that tile a coarse one have at most n + 2 vertices.
func (d definition[F]) checkRowStarts(ctx context.Context, starts []int64) error {
	if starts[0] != 0 || !slices.IsSorted(starts) {
		return errors.New("the row starts do not ascend from 0")
	}
	layers := min(d.oversampling, len(starts)) + 1
	patchers := parallel.NewPool(func() *mesh.Patcher[F] { return mesh.NewPatcher(d.mesh.Coarse()) })
	return patchers.For(ctx, len(starts)-1, func(p *mesh.Patcher[F], z int) error {
		entries, room := starts[z+1]-starts[z], int64(0)
		switch entries {
		case 0:
			return fmt.Errorf("row %d is empty", z)
		case 1:
			return nil
		}
		for _, t := range p.Patch(layers, int32(z)) {
			lo, hi := d.mesh.Descendants(t)
			room += int64(hi-lo) + 2
		}
		if room = min(room, int64(len(d.mesh.Fine().Vertices()))); entries > room {
			return fmt.Errorf("row %d is %w: it claims %d entries, and its patches allow %d", z, mesh.ErrTooLarge, entries, room)
		}
		return nil
	})
}
