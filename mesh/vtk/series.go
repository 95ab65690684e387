package vtk

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/swell/swell/internal/base/num"
	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/mesh"
)

// A Series writes fields at successive times as VTU files, with a PVD file that
// lists them. That file is valid at every moment and names complete frames only,
// so an interrupted run loses no more than the frame being written.
//
// A Series holds no open file and need not be closed. It is not safe for
// concurrent use.
type Series[F mesh.Float] struct {
	mesh   *mesh.Mesh[F]
	stem   string // the path without its extension
	index  index
	frames int
	time   float64 // of the last frame
}

// NewSeries returns a series on m. For the path out/field.pvd its frames are
// out/field_000000.vtu and so on. The first frame replaces an earlier series of
// that name, unless that is write-protected.
func NewSeries[F mesh.Float](path string, m *mesh.Mesh[F]) (*Series[F], error) {
	extension := filepath.Ext(path)
	if !strings.EqualFold(extension, ".pvd") {
		return nil, fmt.Errorf("%w: the name %q must end in .pvd", ErrInvalid, path)
	}
	if err := checkName(filepath.Base(path)); err != nil {
		return nil, err
	}
	return &Series[F]{mesh: m, stem: strings.TrimSuffix(path, extension), index: index{path: path}}, nil
}

// Add writes the frame of a time later than the last. After an error the series
// is as it was.
func (s *Series[F]) Add(time float64, fields ...Field[F]) error {
	if !num.Finite(time) || s.frames > 0 && time <= s.time {
		return fmt.Errorf("%w: frame %d has the time %v; times must be finite and increase", ErrInvalid, s.frames, time)
	}
	if s.frames == 0 { // An earlier series that is write-protected must keep its frames too.
		if err := atomicfile.Check(s.index.path); err != nil {
			return err
		}
	}
	path := fmt.Sprintf("%s_%06d.vtu", s.stem, s.frames)
	if err := WriteFile(path, s.mesh, fields...); err != nil {
		return err
	}
	if err := s.index.add(fmt.Sprintf(`<DataSet timestep="%v"%s/>`+"\n", time, attribute("file", filepath.Base(path)))); err != nil {
		return err
	}
	s.frames, s.time = s.frames+1, time
	return nil
}
