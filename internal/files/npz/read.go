package npz

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// maxDirectory bounds the bytes read to list an archive, which package zip holds
// in memory several times over.
const maxDirectory = 1 << 20

// A Reader reads an archive, compressed or not. No size that the archive claims
// drives an allocation.
type Reader struct {
	members  map[string]*zip.File
	manifest string // empty until UseManifest
}

// NewReader lists an archive of the given size. Reading fails once ctx is done.
func NewReader(ctx context.Context, file io.ReaderAt, size int64) (*Reader, error) {
	src := &source{ctx, file, maxDirectory}
	archive, err := zip.NewReader(src, size)
	if err != nil {
		return nil, fmt.Errorf("not a complete zip archive: %w", err)
	}
	src.budget = math.MaxInt64
	r := &Reader{members: map[string]*zip.File{}}
	for _, f := range archive.File {
		if r.members[f.Name] != nil {
			return nil, fmt.Errorf("member %.100q occurs twice", f.Name)
		}
		if f.CompressedSize64 > uint64(size) || f.UncompressedSize64 > math.MaxInt {
			return nil, fmt.Errorf("member %.100q claims %d bytes in a file of %d", f.Name, max(f.CompressedSize64, f.UncompressedSize64), size)
		}
		r.members[f.Name] = f
	}
	return r, nil
}

// A source is a file with a context and a limit on the bytes read.
type source struct {
	ctx    context.Context
	file   io.ReaderAt
	budget int64
}

func (s *source) ReadAt(p []byte, offset int64) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	if offset < 0 {
		return 0, zip.ErrFormat
	}
	if s.budget -= int64(len(p)); s.budget < 0 {
		return 0, fmt.Errorf("the list of members is longer than %d bytes", maxDirectory)
	}
	return s.file.ReadAt(p, offset)
}

// UseManifest has all arrays that are opened afterwards checked against the
// manifest: the header on opening, and the values when the last has been read.
func (r *Reader) UseManifest() error {
	text, err := r.ReadText(manifestName)
	r.manifest = "\n" + text
	return err
}

var errAltered = errors.New("it was altered: it does not match the manifest")

// Open reads the header of the named array. The Array needs no closing.
func (r *Reader) Open(name string) (*Array, error) {
	a := &Array{name: name}
	f := r.members[name+".npy"]
	if f == nil {
		return nil, a.fail(errors.New("it is missing"))
	}
	var err error
	if a.data, err = f.Open(); err != nil {
		return nil, a.fail(err)
	}
	if a.Header, err = readHeader(a.data, int64(f.UncompressedSize64)); err != nil {
		return nil, a.fail(err)
	}
	a.stored = int64(f.CompressedSize64)
	if r.manifest != "" {
		_, rest, _ := strings.Cut(r.manifest, fmt.Sprintf("\n%s %v ", name, a.Header))
		if a.digest, _, _ = strings.Cut(rest, "\n"); a.digest == "" {
			return nil, a.fail(fmt.Errorf("%w, being %v", errAltered, a.Header))
		}
	}
	return a, nil
}

// ReadText returns a scalar byte string, which has under a million bytes.
func (r *Reader) ReadText(name string) (string, error) {
	a, err := r.Open(name)
	if err != nil {
		return "", err
	}
	if !strings.HasPrefix(a.Type, "|S") || len(a.Shape) > 0 {
		return "", a.fail(fmt.Errorf("it is %v and not a string", a.Header))
	}
	var text []byte
	err = a.consume(func(data io.Reader) (err error) {
		text, err = io.ReadAll(data)
		return err
	})
	return string(text), err
}
