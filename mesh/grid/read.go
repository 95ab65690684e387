package grid

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/swell/swell/internal/files/atomicfile"
	"github.com/swell/swell/internal/files/npz"
	"github.com/swell/swell/internal/files/sample"
	"github.com/swell/swell/internal/files/segy"
	"github.com/swell/swell/mesh"
)

// ReadFile reads a grid from a file of one of three kinds, which it tells by their
// content:
//
//   - NumPy's .npy, with floats or integers in the shape (rows, columns);
//   - SEG-Y, where each trace is a column, and positions in the headers are ignored;
//   - raw little-endian float32, column by column, which needs s.Rows.
//
// A file whose name ends in .npy, .sgy or .segy must be of that kind. The headers are
// checked against the file's size before any memory is taken. An error in the content
// wraps [ErrInvalid] or [mesh.ErrTooLarge].
func ReadFile[F mesh.Float](path string, s Settings) (*Grid[F], error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil {
		return nil, err
	}
	if !atomicfile.IsPlain(info.Mode()) {
		return nil, fmt.Errorf("%s: %w", path, invalid("it is a folder, a pipe or a device; name a regular file"))
	}
	g, err := read[F](f, info.Size(), strings.ToLower(filepath.Ext(path)), s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return g, nil
}

// A storage says where a file has its samples: in lines, which are rows or columns.
type storage struct {
	rows, columns int64
	byRows        bool
	encoding      sample.Encoding
	start         int64 // the offset of the first line
	skip          int64 // the bytes at the start of each line that are not samples
	raw           bool
}

func read[F mesh.Float](file io.ReaderAt, size int64, extension string, s Settings) (*Grid[F], error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	start := make([]byte, min(size, 4096))
	if _, err := io.ReadFull(io.NewSectionReader(file, 0, size), start); err != nil {
		return nil, err
	}
	st, err := recognize(file, size, start, extension, int64(s.Rows))
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrInvalid, err)
	case st.rows == 0 || st.columns == 0:
		return nil, invalid("it has %d rows and %d columns", st.rows, st.columns)
	case s.Rows != 0 && int64(s.Rows) != st.rows:
		return nil, invalid("the file has %d rows and %d columns, but %d rows were given; leave that number out", st.rows, st.columns, s.Rows)
	case st.rows*st.columns > int64(s.maxSamples()):
		return nil, fmt.Errorf("grid %w: %d rows and %d columns make more than %d samples; raise MaxSamples",
			mesh.ErrTooLarge, st.rows, st.columns, s.maxSamples())
	}
	samples, err := readSamples[F](io.NewSectionReader(file, st.start, size-st.start), st)
	if err != nil {
		return nil, err
	}
	s.Rows = int(st.rows)
	g, err := adopt(samples, s)
	if st.raw {
		err = explainRaw(err, start)
	}
	if err != nil {
		return nil, err
	}
	g.scrambled = st.raw && g.looksRowMajor()
	return g, nil
}

// recognize finds the kind of a file, which begins with start, and reads its headers.
func recognize(file io.ReaderAt, size int64, start []byte, extension string, rows int64) (storage, error) {
	if extension == ".npy" || bytes.HasPrefix(start, []byte(npz.Magic)) {
		m, err := npz.ReadMatrixHeader(file, size)
		return storage{rows: m.Rows, columns: m.Columns, byRows: !m.ByColumns, encoding: m.Encoding, start: m.Start}, err
	}
	// SEG-Y has no signature, but other data hardly ever give headers that fit the size.
	l, err := segy.ReadLayout(file, size)
	if slices.Contains([]string{".sgy", ".segy"}, extension) || err == nil && (rows == 0 || rows == l.Samples) {
		return segyStorage(l), err
	}
	return rawStorage(size, start, rows)
}

func segyStorage(l segy.Layout) storage {
	return storage{rows: l.Samples, columns: l.Traces, encoding: l.Encoding, start: l.Start, skip: l.HeaderSize}
}

// readSamples returns the samples column by column.
func readSamples[F mesh.Float](file io.Reader, st storage) ([]F, error) {
	rows, columns := int(st.rows), int(st.columns)
	lines, length, lineStride, stride := columns, rows, rows, 1
	if st.byRows {
		lines, length, lineStride, stride = rows, columns, 1, rows
	}
	const run = 1024 // samples decoded at a time
	in, size := bufio.NewReaderSize(file, 1<<16), st.encoding.Size
	samples, buffer := make([]F, rows*columns), make([]byte, run*size)
	for line := range lines {
		if _, err := in.Discard(int(st.skip)); err != nil {
			return nil, err
		}
		for first := 0; first < length; first += run {
			n := min(run, length-first)
			if _, err := io.ReadFull(in, buffer[:n*size]); err != nil {
				return nil, err
			}
			for k := range n {
				samples[line*lineStride+(first+k)*stride] = F(st.encoding.Decode(buffer[k*size:]))
			}
		}
	}
	return samples, nil
}
