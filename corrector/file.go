package corrector

import (
	"context"
	"io"
	"slices"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/internal/base/compiled"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/internal/files/npz"
	"github.com/swell/swell/mesh"
)

var (
	// ErrFormat marks a file that is truncated, altered, not a basis, or of a later
	// version of the format.
	ErrFormat = mark.Input("invalid basis file")
	// ErrMismatch marks a basis file that was saved for another precision, mesh,
	// material, boundary or oversampling, or from a looser solver than the one asked for.
	ErrMismatch = mark.Input("the saved basis does not fit")
)

const (
	// Version 2 weights the quasi-interpolation by κ and knows absorbing sides.
	latestVersion = 2
	versionMember = "swell_basis_version"
)

// Save writes s as a NumPy .npz file for [Load]. SciPy's sparse.load_npz opens it
// as Q, and numpy.load gives the meshes and the settings; docs/formats.md lists
// the arrays. An existing file is replaced only once its successor is complete.
func (s *Space[F]) Save(ctx context.Context, path string) error {
	return compiled.As[func(context.Context, *Space[F], string) error](compiledSave)(ctx, s, path)
}

func save[F mesh.Float](ctx context.Context, s *Space[F], path string) error {
	return atomicfile.Write(path, func(out io.Writer) error { return writeSpace(s, cancellable{ctx, out}) })
}

// A cancellable is a writer that fails once its context is done.
type cancellable struct {
	ctx context.Context
	out io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.out.Write(p)
}

func writeSpace[F mesh.Float](s *Space[F], out io.Writer) error {
	w, q := npz.NewWriter(out), s.Basis()
	version := definition[F](s.inputs).version()
	npz.Write(w, versionMember, nil, func(int) int64 { return version })
	for _, m := range definition[F](s.inputs).members() {
		m.write(w)
	}
	if version > 1 {
		definition[F](s.inputs).edgeMember("absorbing", s.inputs.absorbing).write(w)
	}
	w.WriteText("format", "csr")
	npz.Write(w, "shape", []int{2}, func(i int) int64 { return int64([2]int{q.Rows, q.Cols}[i]) })
	npz.Write(w, "indptr", []int{q.Rows + 1}, func(i int) int64 { return int64(q.RowStart[i]) })
	npz.Write(w, "indices", []int{len(q.Col)}, func(i int) int32 { return q.Col[i] })
	npz.Write(w, "data", []int{len(q.Val)}, func(i int) F { return q.Val[i] })
	return w.Close()
}

// version returns the earliest version of the format that defines the same basis,
// so that earlier releases read all the files that they can use.
func (d definition[F]) version() int64 {
	if len(d.absorbing) == 0 && (d.unweighted || uniform(d.kappa)) {
		return 1
	}
	return latestVersion
}

// A fileMember is an array that says what a basis was computed for.
type fileMember interface {
	write(w *npz.Writer)
	// match checks that r holds the same array.
	match(r *npz.Reader) error
}

// members returns the arrays that stand for d, with causes before their effects:
// another coarse mesh also brings another fine mesh.
func (d definition[F]) members() []fileMember {
	coarse, fine := d.mesh.Coarse(), d.mesh.Fine()
	perTriangle := []int{len(fine.Triangles())}
	return []fileMember{
		vertexMember("coarse", coarse), triangleMember("coarse", coarse),
		vertexMember("fine", fine), triangleMember("fine", fine),
		fileArray[int32]{name: "ancestors", subject: "fine mesh", shape: perTriangle,
			at: func(i int) int32 { return d.mesh.Ancestor(int32(i)) }},
		d.edgeMember("dirichlet", d.dirichlet),
		fileArray[F]{name: "kappa", subject: "material", shape: perTriangle, tolerance: kappaTolerance[F](),
			at: func(i int) F {
				if d.kappa == nil {
					return 1
				}
				return d.kappa[i]
			}},
		fileArray[int64]{name: "oversampling", subject: "oversampling",
			at: func(int) int64 { return int64(d.oversampling) }},
	}
}

func vertexMember[F mesh.Float](level string, m *mesh.Mesh[F]) fileMember {
	p := m.Vertices()
	return fileArray[F]{name: level + "_vertices", subject: level + " mesh", shape: []int{len(p), 2},
		at: func(i int) F { return [2]F{p[i/2].X, p[i/2].Y}[i%2] }}
}

func triangleMember[F mesh.Float](level string, m *mesh.Mesh[F]) fileMember {
	t := m.Triangles()
	return fileArray[int32]{name: level + "_triangles", subject: level + " mesh", shape: []int{len(t), 3},
		at: func(i int) int32 { return t[i/3][i%3] }}
}

// edgeMember lists coarse edges as sorted pairs of vertices, so that
// the file does not depend on how edges are numbered.
func (d definition[F]) edgeMember(name string, edges []int32) fileMember {
	pairs := make([][2]int32, len(edges))
	for i, e := range edges {
		pairs[i] = d.mesh.Coarse().Edges()[e]
		slices.Sort(pairs[i][:])
	}
	slices.SortFunc(pairs, func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) })
	return fileArray[int32]{name: name, subject: "boundary", shape: []int{len(pairs), 2},
		at: func(i int) int32 { return pairs[i/2][i%2] }}
}
