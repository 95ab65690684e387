package gmsh

import (
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/swell/swell/internal/base/mark"

	"github.com/swell/swell/internal/files/text"
	"github.com/swell/swell/mesh"
)

var (
	// ErrFormat marks input that is not a well-formed MSH file.
	ErrFormat = mark.Input("invalid MSH file")
	// ErrUnsupported marks a file of another version, or with another kind of
	// mesh than triangles in a plane.
	ErrUnsupported = mark.Input("unsupported MSH file")
)

// A Reader holds settings for reading. Input past a limit is refused as soon as
// its size or a count in it shows that, with an error that wraps
// [mesh.ErrTooLarge].
type Reader[F mesh.Float] struct {
	// MaxBytes is the largest file. Zero means 8 GiB.
	MaxBytes int64
	// MaxNodes is the most nodes in a file. Zero means 50 million.
	MaxNodes int
	// MaxElements is the most elements in a file, where one in several groups
	// counts once for each. Zero means 100 million.
	MaxElements int

	// DecodeName converts a group's name that is not UTF-8. A file does not say
	// which code page it uses, so with nil such a name is an error. For Western
	// Windows, use charmap.Windows1252.NewDecoder().String from golang.org/x/text.
	DecodeName func(name string) (string, error)
}

// Read reads a mesh from in, with the default settings.
func Read[F mesh.Float](in io.Reader) (*mesh.Mesh[F], error) { return Reader[F]{}.Read(in) }

// ReadFile reads a mesh from a file, with the default settings.
func ReadFile[F mesh.Float](path string) (*mesh.Mesh[F], error) { return Reader[F]{}.ReadFile(path) }

// Read reads a mesh from in, to its end.
func (r Reader[F]) Read(in io.Reader) (*mesh.Mesh[F], error) {
	in, err := text.NewReader(&boundedReader{in: in, limit: r.maxBytes()})
	if err != nil {
		return nil, err
	}
	p := &parser{
		scanner:      newScanner(in),
		nodeLimit:    newLimit("nodes", "MaxNodes", cmp.Or(r.MaxNodes, 50_000_000)),
		elementLimit: newLimit("elements", "MaxElements", cmp.Or(r.MaxElements, 100_000_000)),
		decodeName:   r.DecodeName,
		groups:       make(map[key]*group),
		entities:     make(map[key]entity),
	}
	if p.readSections(); p.err != nil {
		return nil, p.err
	}
	return build[F](p)
}

// ReadFile reads a mesh from a file.
func (r Reader[F]) ReadFile(path string) (*mesh.Mesh[F], error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	if info, err := f.Stat(); err == nil && info.Size() > r.maxBytes() {
		return nil, fmt.Errorf("%s: %w", path, tooManyBytes(info.Size(), r.maxBytes()))
	}
	m, err := r.Read(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

func (r Reader[F]) maxBytes() int64 { return cmp.Or(r.MaxBytes, 8<<30) }
